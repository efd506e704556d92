export type TraceLevel = "off" | "basic" | "full";

/** One call of a tool function. */
export interface ToolTrace {
  /** The name after `with`. */
  tool: string;
  /** The host function that was called. */
  fn: string;
  /** With `trace: "full"`. For a batch, the list of inputs. */
  input?: unknown;
  /** With `trace: "full"`, unless the call failed. */
  output?: unknown;
  error?: string;
  /** Present if an `undo` made the call. */
  undo?: true;
  /** For a bulk call of `httpCall`: how many keys it asked for. */
  batchSize?: number;
  /** For a paged call of `httpCall`: how many pages it asked for. */
  pages?: number;
  durationMs: number;
  /** Milliseconds after the first traced call of the request began. */
  startedAt: number;
}

/** The node of a graph that asked for a call. A batch can have several. */
export interface TraceOrigin {
  operation: string;
  node: number;
}

// Beside the trace and not in it, so that its JSON has the documented fields and no others.
const origins = new WeakMap<ToolTrace, readonly TraceOrigin[]>();

export function withOrigins(trace: ToolTrace, from: readonly TraceOrigin[]): ToolTrace {
  origins.set(trace, from);
  return trace;
}

/** Undefined for a trace that has been copied, or has been through JSON. */
export function originsOf(trace: ToolTrace): readonly TraceOrigin[] | undefined {
  return origins.get(trace);
}
