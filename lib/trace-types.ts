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
  durationMs: number;
  /** Milliseconds after the first traced call of the request began. */
  startedAt: number;
}
