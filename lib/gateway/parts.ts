import type { GraphQLSchema } from "graphql";
import type { BridgeData, Logger } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import type { BridgeTransformOptions, DocumentSource } from "../graphql/options.js";
import type { SettingName, Settings } from "../settings/model.js";
import type { Instruments } from "../telemetry/open-telemetry.js";
import type { RateLimits } from "./callers/rate-limits.js";
import type { Tokens } from "./callers/tokens.js";
import type { Handler, RequestHeaders } from "./http/exchange.js";
import type { Route } from "./http/router.js";
import type { OnEnd, StartSpan } from "./monitoring/observe.js";
import type { Manifest } from "./queries/manifest.js";
import type { Runner } from "./runner.js";
import type { WorkInFlight } from "./work-in-flight.js";

/** What the gateway knows of a request, and bridges read through `with context`. */
export interface RequestContext extends Fields {
  headers: RequestHeaders;
  env: Readonly<Fields>;
  /** The claims of its token, if it has one. */
  auth?: Readonly<Fields>;
  address?: string;
  cookies: Record<string, string | undefined>;
}

/** Added to the context of each request. A function may be async. */
export type ContextOption =
  Fields | ((context: RequestContext) => BridgeData | Promise<BridgeData>);

/** How a refusal names a setting: as a flag, or as an option. */
export type NameOf = (setting: SettingName) => string;

/** All that a gateway is made of. Whatever takes a file, a socket or a process comes in as a value. */
export interface GatewayParts {
  /** Its bridges are yet to be added. */
  schema: GraphQLSchema;
  document: DocumentSource;
  settings: Settings;
  nameOf: NameOf;
  /** The tools, the logger, and whatever else overrules the settings. */
  engine: BridgeTransformOptions;
  env: Readonly<Fields>;
  context?: ContextOption;
  manifest?: Manifest;
  /** Gives the routes at which agents call operations as tools. */
  mcp?: (runner: Runner, parts: GatewayParts) => Route[];
  // These outlive one version of the files.
  work: WorkInFlight;
  tokens: Pick<Tokens, "claimsIn"> | undefined;
  rateLimits: Pick<RateLimits, "admit"> | undefined;

  monitors?: Monitors;
  /** Decides when a request may start. By default, at once. */
  admit?: (entrant: Entrant) => void;
  /** For tests, in place of the clock: after each poll, whether another follows at once or it ends. */
  pollsAgain?: () => boolean;
  /** Gets the requests to `/graphql` first, and may answer a browser with a page. */
  explorer?: (api: Handler) => Handler;
}

/** A request that has been read, and gets one of these calls. */
export interface Entrant {
  bytes: number;
  start(): void;
  refuse(): void;
}

export interface Monitors {
  /** Where the access log goes, if not to the engine's logger. */
  accessLogger?: Logger;
  startSpan?: StartSpan;
  onEnd?: OnEnd;
  onLimit?: (limit: string) => void;
  onShared?: () => void;
  instruments?: Instruments;
  routes?: Route[];
}
