import type { Logger, ToolMap } from "../base/tool-types.js";
import type { TraceLevel } from "../base/trace-types.js";

export type ExecutorName = "compiled" | "interpreted";

/** How bridges are run, by `executeBridge` and by a GraphQL schema alike. */
export interface EngineOptions {
  /** Merged shallowly over `{ std }`. */
  tools?: ToolMap;
  logger?: Logger;
  /** What `traces` records of each call. The default is `off`. */
  trace?: TraceLevel;
  /** `false` leaves the `std` tools, except `httpCall`, out of spans, traces and logs. */
  traceUtilities?: boolean;
  /** How long one call may take. The default is 15,000, and 0 turns it off. */
  toolTimeoutMs?: number;
  /** How deeply loops may nest. The default is 30. */
  maxDepth?: number;
  /** How many calls a request may make. The default is 1,000,000. */
  maxToolCalls?: number;
  /** How many loop elements a request may go through. The default is 5,000,000. */
  maxElements?: number;
  /** Whether a failure nulls its own field, rather than failing the whole operation. */
  partialSuccess?: boolean;
  /** The default is `compiled` wherever the platform allows generated code. */
  executor?: ExecutorName;
}

export type Limits = Required<
  Pick<EngineOptions, "toolTimeoutMs" | "maxDepth" | "maxToolCalls" | "maxElements">
>;

export const DEFAULT_LIMITS: Limits = {
  toolTimeoutMs: 15_000,
  maxDepth: 30,
  maxToolCalls: 1_000_000,
  maxElements: 5_000_000,
};

export function limitsOf(options: EngineOptions): Limits {
  const isDefault =
    (options.toolTimeoutMs ?? options.maxDepth ?? options.maxToolCalls ?? options.maxElements) ===
    undefined;
  return isDefault ? DEFAULT_LIMITS : checkedLimits(options);
}

function checkedLimits(options: EngineOptions): Limits {
  const limit = (name: keyof Limits): number => {
    const given = options[name] ?? DEFAULT_LIMITS[name];
    if (typeof given === "number" && given >= 0) return given;
    throw new TypeError(`${name} must be a number, 0 or more, but got ${String(given)}`);
  };
  return {
    toolTimeoutMs: limit("toolTimeoutMs"),
    maxDepth: limit("maxDepth"),
    maxToolCalls: limit("maxToolCalls"),
    maxElements: limit("maxElements"),
  };
}
