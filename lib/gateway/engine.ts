// How the gateway sets up the engine, for an operation and for a policy alike.
import type { Fields } from "../base/values.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import { DEFAULT_LIMITS, type RequestState } from "../scheduler/index.js";
import { callerKeyOf } from "./callers/caller-key.js";
import { loggerFor } from "./monitoring/request-ids.js";
import type { Caller, Operation } from "./operation.js";
import type { GatewayParts } from "./parts.js";

/** An element that waits holds a frame, which takes some 250 bytes where a row takes a few dozen. */
const ELEMENTS_PER_OPEN_ONE = 25;
const LEAST_OPEN_ELEMENTS = 200_000;

export function engineOptions({ settings, engine }: GatewayParts): BridgeTransformOptions {
  return {
    ...engine,
    // A full trace would show the tools' inputs, secrets included, to the client.
    trace: engine.trace ?? (settings.trace ? "basic" : undefined),
    maxToolCalls: engine.maxToolCalls ?? Infinity,
    maxElements: settings.maxElements,
    toolTimeoutMs: engine.toolTimeoutMs ?? settings.timeout,
    // Each level of a query may be a loop.
    maxDepth: Math.max(DEFAULT_LIMITS.maxDepth, settings.maxDepth),
  };
}

/** Its log lines get the request's ids, and its calls are measured and charged to the caller. */
export function attachEngine(engine: RequestState, caller: Caller, parts: GatewayParts): void {
  engine.logger = loggerFor(engine.logger, caller.headers);
  engine.instruments = parts.monitors?.instruments;
  if (parts.engine.maxToolCalls === undefined) engine.maxOwnCalls = parts.settings.maxCalls;
  const share = Math.floor(parts.settings.maxElements / ELEMENTS_PER_OPEN_ONE);
  engine.maxOpenElements = Math.max(LEAST_OPEN_ELEMENTS, share);
  engine.onWriteEnded = parts.work.noteWrite;
  engine.onUpstreamRequest = caller.charge;
  engine.onLimit = (limit): void => {
    if (limit === "breaker") caller.hasMetBreaker = true;
    parts.monitors?.onLimit?.(limit);
  };
  let key: string | undefined;
  engine.callerKey = (): string => (key ??= callerKeyOf(caller, parts.settings.trustProxy));
}

/** A user's function gets the request beside the context, as it would from any other server. */
export function userContextOf({ context, caller, params }: Operation): Fields {
  return { request: caller.request, params, ...context };
}
