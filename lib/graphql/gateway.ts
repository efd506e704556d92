import { makeExecutableSchema } from "@graphql-tools/schema";
import { GraphQLError, type DocumentNode, type ExecutionArgs, type ExecutionResult } from "graphql";
import { publicViewOf } from "../base/public-view.js";
import { executeGraphQL } from "./execute/index.js";
import type { BridgeTransformOptions, DocumentSource } from "./options.js";
import { failUnbridgedRootFields } from "./root-fields.js";
import { useBridgeTracing, type BridgeTracingPlugin } from "./tracing.js";
import { bridgeTransform } from "./transform.js";

export interface GatewayOptions extends BridgeTransformOptions {
  /** Added to the context of every request. */
  context?: Record<string, unknown>;
}

export interface Gateway {
  /** Answers at `/graphql`, in this process. It takes what the global `fetch` takes. */
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>;
}

/** Yoga's own executor cannot list the error of a write beside the data. */
const OWN_EXECUTOR: BridgeTracingPlugin = {
  onExecute: ({ setExecuteFn }) => setExecuteFn(executeForYoga),
};

/** A GraphQL Yoga server without a socket, for tests. */
export function createGateway(
  typeDefs: string | DocumentNode,
  document: DocumentSource,
  options: GatewayOptions = {},
): Gateway {
  const written = makeExecutableSchema({ typeDefs });
  failUnbridgedRootFields(written);
  const schema = bridgeTransform(written, document, options);

  // Loaded on first use, so that importing the package loads no web server.
  async function start(): Promise<Gateway> {
    const { createYoga, maskError } = await import("graphql-yoga");
    const plugins = [OWN_EXECUTOR, useBridgeTracing()];
    const context = (): object => ({ ...options.context });
    return createYoga({
      schema,
      plugins,
      context,
      maskedErrors: {
        maskError: (error, ...rest) =>
          shownFor(error) ?? keepingUndone(error, maskError(error, ...rest)),
      },
      graphiql: false,
      logging: false,
    }) as unknown as Gateway;
  }
  let server: Promise<Gateway> | undefined;
  return {
    async fetch(input, init) {
      const yoga = await (server ??= start());
      return init ? yoga.fetch(input, init) : yoga.fetch(input);
    },
  };
}

async function executeForYoga(args: ExecutionArgs): Promise<ExecutionResult> {
  const result = await executeGraphQL(args);
  if (result.data !== undefined) return result;
  // It has not begun, as with variables that do not fit. Yoga leaves that status to the executor.
  for (const error of result.errors ?? []) error.extensions.http ??= { status: 400 };
  return result;
}

/** Whatever the cause, the client has to learn that a write may still be in effect. */
function keepingUndone(error: unknown, masked: Error): Error {
  const isNotUndone = error instanceof GraphQLError && error.extensions.undone === false;
  if (isNotUndone) (masked as GraphQLError).extensions.undone = false;
  return masked;
}

/** What `serve` shows of a timeout, which Yoga would mask. */
function shownFor(error: unknown): GraphQLError | undefined {
  if (!(error instanceof GraphQLError)) return undefined;
  const view = publicViewOf(error.originalError);
  const { nodes, path } = error;
  return view && new GraphQLError(view.message, { nodes, path, extensions: view.extensions });
}
