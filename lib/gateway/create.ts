import { makeExecutableSchema } from "@graphql-tools/schema";
import { Kind, parse, type DocumentNode } from "graphql";
import type { BridgeTransformOptions, DocumentSource } from "../graphql/options.js";
import { withGatewayDirectives } from "../graphql/schema/gateway-directives.js";
import { settle } from "../settings/table.js";
import { withHttpCall } from "../std/with-http-call.js";
import { fetchTransport } from "../upstream/fetch-transport.js";
import { httpCallOver } from "../upstream/http-call.js";
import { upstreamLoad } from "../upstream/load/index.js";
import { assembleGateway } from "./assemble.js";
import { RateLimits } from "./callers/rate-limits.js";
import { Tokens } from "./callers/tokens.js";
import { fetchFrom, type Fetch } from "./http/fetch.js";
import { readOptions, type PortableSettings, type ValueOptions } from "./options.js";
import type { NameOf } from "./parts.js";
import { WorkInFlight } from "./work-in-flight.js";

export type GatewayOptions = ValueOptions &
  Partial<PortableSettings> &
  Pick<BridgeTransformOptions, "tools">;

export interface Gateway {
  /** Answers at `/graphql`. It takes what the global `fetch` takes. */
  fetch: Fetch;
  /** Turns new requests away, and resolves once the work in flight has ended. */
  close(): Promise<void>;
}

/** The gateway of `serve`, made of values. It needs nothing of Node. */
export function createGateway(
  typeDefs: string | DocumentNode,
  document: DocumentSource,
  options: GatewayOptions = {},
): Gateway {
  const { given, engine, env = {}, ...values } = readOptions(options, { isPortable: true });
  const { context, manifest, keySet, addressOf } = values;
  const settings = settle(given);
  const nameOf: NameOf = (setting) => setting;
  const { definitions } = typeof typeDefs === "string" ? parse(typeDefs) : typeDefs;
  const declared: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: withGatewayDirectives(definitions),
  };
  const work = new WorkInFlight();
  const load = upstreamLoad(settings, nameOf);
  const httpCall = httpCallOver({ transport: fetchTransport(), load });
  const router = assembleGateway({
    schema: makeExecutableSchema({ typeDefs: declared }),
    document,
    settings,
    nameOf,
    // An `httpCall` of its own, since that holds a cache, the tokens of logins and the breakers.
    engine: { ...engine, tools: withHttpCall(engine.tools ?? {}, httpCall) },
    env,
    context,
    manifest,
    work,
    tokens: Tokens.of({ settings, nameOf, keySet, logger: engine.logger }),
    rateLimits: RateLimits.of(settings, nameOf),
  });
  return { fetch: fetchFrom(router, addressOf), close: () => work.close() };
}
