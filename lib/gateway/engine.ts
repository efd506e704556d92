// How the gateway sets up the engine, for an operation and for a policy alike.
import type { Fields } from "../base/values.js";
import type { BridgeTransformOptions } from "../graphql/options.js";
import { DEFAULT_LIMITS, type RequestHost, type RequestState } from "../scheduler/index.js";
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
  engine.host = hostFor(caller, parts);
}

function hostFor(caller: Caller, { settings, engine, monitors, work }: GatewayParts): RequestHost {
  const share = Math.floor(settings.maxElements / ELEMENTS_PER_OPEN_ONE);
  let key: string | undefined;
  return {
    maxOwnCalls: engine.maxToolCalls === undefined ? settings.maxCalls : Infinity,
    maxOpenElements: Math.max(LEAST_OPEN_ELEMENTS, share),
    instruments: monitors?.instruments,
    onWriteEnded: work.noteWrite,
    onUpstreamRequest: caller.charge,
    onLimit(limit): void {
      if (limit === "breaker") caller.hasMetBreaker = true;
      monitors?.onLimit?.(limit);
    },
    callerKey: () => (key ??= callerKeyOf(caller, settings.trustProxy)),
  };
}

/** A user's function gets the request beside the context, as it would from any other server. */
export function userContextOf({ context, caller, params }: Operation): Fields {
  return { request: caller.request, params, ...context };
}
