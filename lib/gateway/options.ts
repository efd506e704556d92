// The options of an embedded gateway: the settings, and what only a program can give.
import { isHttpUrl } from "../base/http.js";
import type { ToolMap } from "../base/tool-types.js";
import type { TraceLevel } from "../base/trace-types.js";
import { describeType, hasFields, messageOf, type Fields } from "../base/values.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import type { SettingName, Settings } from "../settings/model.js";
import { SETTINGS } from "../settings/table.js";
import { checkOptions } from "../settings/values.js";
import type { AddressOf } from "./http/fetch.js";
import type { ContextOption } from "./parts.js";
import { manifestOf, type Manifest } from "./queries/manifest.js";

export type PortableSettings = Pick<
  Settings,
  | "cors"
  | "corsCredentials"
  | "introspection"
  | "maxBody"
  | "maxDepth"
  | "maxFields"
  | "maxBatch"
  | "maxCalls"
  | "maxSubscriptions"
  | "maxValues"
  | "maxAnswer"
  | "maxErrors"
  | "deadline"
  | "timeout"
  | "upstreamConcurrency"
  | "breaker"
  | "accessLog"
  | "jwtSecret"
  | "jwtCookie"
  | "access"
  | "rateLimit"
  | "upstreamRateLimit"
  | "trustProxy"
>;

export interface ValueOptions extends Omit<BridgeTransformOptions, "tools" | "trace" | "maxDepth"> {
  context?: ContextOption;
  /** What bridges see as `context.env`. */
  env?: Fields;
  /** An Apollo or Relay manifest. */
  persisted?: Fields;
  jwtIssuer?: string | string[];
  jwtAudience?: string | string[];
  /** A key set, or where it is. */
  jwtJwks?: Fields | string;
  /** Tells `fetch` where a request came from. */
  addressOf?: AddressOf;
  /** `true` is `"basic"`. */
  trace?: boolean | TraceLevel;
}

const ENGINE_OPTIONS = [
  "logger",
  "traceUtilities",
  "toolTimeoutMs",
  "maxToolCalls",
  "partialSuccess",
  "executor",
  "contextMapper",
  "signalMapper",
];
const OTHER_OPTIONS = [...ENGINE_OPTIONS, "context", "addressOf"];

export interface ReadOptions {
  given: Partial<Settings>;
  engine: BridgeTransformOptions;
  env?: Readonly<Fields>;
  context?: ContextOption;
  manifest?: Manifest;
  keySet?: Fields;
  addressOf?: AddressOf;
}

/** Throws at a name that it does not know: a misspelt limit must not pass for a limit. */
export function readOptions(options: object, { isPortable = false } = {}): ReadOptions {
  const rest: Fields = { ...options };
  function take(name: string, isValue = rest[name] !== undefined): unknown {
    const value = isValue ? rest[name] : undefined;
    if (isValue) delete rest[name];
    return value;
  }

  const engine = Object.fromEntries(ENGINE_OPTIONS.map((name) => [name, take(name)]));
  // Each of these is also a setting, in another form.
  engine.tools = take("tools", hasFields(rest.tools)) as ToolMap | undefined;
  engine.trace = take("trace", typeof rest.trace === "string");
  const env = take("env", hasFields(rest.env)) as Fields | undefined;
  const persisted = take("persisted", hasFields(rest.persisted));
  const keySet = take("jwtJwks", hasFields(rest.jwtJwks)) as Fields | undefined;
  const addressOf = take("addressOf") as AddressOf | undefined;
  const context = checkContext(take("context"));

  const given = checkOptions(rest, OTHER_OPTIONS);
  if (isPortable) refuseUnportable(given);
  const manifest = persisted ? readManifest(persisted) : undefined;
  // All requests share it.
  const frozenEnv = env && Object.freeze({ ...env });
  return { given, engine, env: frozenEnv, context, manifest, keySet, addressOf };
}

function checkContext(context: unknown): ContextOption | undefined {
  if (context == null || typeof context === "function" || hasFields(context)) {
    return (context ?? undefined) as ContextOption | undefined;
  }
  throw new TypeError(`context must be an object or a function, but is ${describeType(context)}`);
}

function readManifest(persisted: unknown): Manifest {
  try {
    return manifestOf(persisted);
  } catch (cause) {
    throw new TypeError(`persisted is no Apollo or Relay manifest: ${messageOf(cause)}`, { cause });
  }
}

function refuseUnportable(given: Partial<Settings>): void {
  for (const [name, value] of Object.entries(given)) {
    const isFile = name === "jwtJwks" && !isHttpUrl(value as string);
    if (value === false || !(isFile || SETTINGS[name as SettingName].needs)) continue;
    const advice = ["tools", "env", "persisted", "jwtJwks"].includes(name)
      ? "Give it as an object"
      : "Use loadGateway, from bridgeflow/node";
    throw new TypeError(
      `createGateway reads no files or variables, so it cannot take this ${name}. ${advice}.`,
    );
  }
}
