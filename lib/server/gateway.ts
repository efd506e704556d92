import type { IncomingMessage } from "node:http";
import { formatWithOptions } from "node:util";
import { createYoga, type YogaLogger } from "graphql-yoga";
import { BridgeAbortError } from "../base/errors.js";
import { useBridgeTracing } from "../graphql/tracing.js";
import { bridgeTransform } from "../graphql/transform.js";
import type { Fields } from "../base/values.js";
import { loadDocument } from "../tooling/load-document.js";
import { stderrLogger } from "../tooling/stderr.js";
import { useBodyLimit } from "./body-limit.js";
import { useDepthLimit } from "./depth-limit.js";
import type { GatewayFiles } from "./files.js";
import { checkTools, type Host } from "./host.js";
import type { Listener } from "./http-server.js";
import { useJit } from "./jit.js";
import type { ServeOptions } from "./options.js";
import { loadSchema } from "./schema.js";

interface Context {
  bridgeContext: Fields;
}

/** One version of the files, ready to answer requests. Its caches go when it is replaced. */
export async function loadGateway(
  files: GatewayFiles,
  host: Host,
  options: ServeOptions,
): Promise<Listener> {
  const document = await loadDocument(files.bridges);
  checkTools(document, host.tools);
  const schema = bridgeTransform<Context>(await loadSchema(files.schemas), document, {
    tools: host.tools,
    logger: stderrLogger,
    // A full trace would show the tools' inputs, secrets included, to the client.
    trace: options.trace ? "basic" : undefined,
    contextMapper: (context) => context.bridgeContext,
  });

  const yoga = createYoga<{ req: IncomingMessage }, Context>({
    schema,
    context({ req }) {
      const made = host.contextFor(req.headers);
      return made instanceof Promise ? made.then(asContext) : asContext(made);
    },
    plugins: [
      useBodyLimit(options.maxBody),
      useDepthLimit(options.maxDepth),
      useJit(),
      ...(options.trace ? [useBridgeTracing()] : []),
    ],
    logging: yogaLogger,
    maskedErrors: { isDev: false },
    cors: false,
    multipart: false,
    graphiql: false,
    landingPage: false,
  });
  return yoga.requestListener;
}

function asContext(bridgeContext: Fields): Context {
  return { bridgeContext };
}

const yogaLogger: YogaLogger = {
  debug() {},
  info() {},
  warn: (...parts: unknown[]) => stderrLogger.warn?.(...parts),
  /** Gets each error that the client sees only as "Unexpected error." */
  error(error: unknown) {
    const { message, path, originalError } = Object(error) as Fields;
    if (originalError instanceof BridgeAbortError) return;
    const err = message ?? formatWithOptions({}, error);
    stderrLogger.error?.(path ? { path, err } : { err }, "[serve] error hidden from the client");
  },
};
