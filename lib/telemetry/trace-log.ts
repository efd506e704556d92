import type { CallNotes } from "../base/call-handle.js";
import type { Span } from "../base/source.js";
import type { ToolMetadata } from "../base/tool-types.js";
import {
  withOrigins,
  type ToolTrace,
  type TraceLevel,
  type TraceOrigin,
} from "../base/trace-types.js";
import { snapshot, snapshotText, withoutSecrets } from "./snapshot.js";

/** To hide a value such as "1" or "en" would garble every trace. */
const SHORTEST_SECRET = 8;

export interface OpenTrace {
  startedAt: number;
  close(
    durationMs: number,
    result: { output: unknown } | { error: string },
    notes: CallNotes,
  ): void;
}

export function traceLogFor(level: TraceLevel | undefined): TraceLog | undefined {
  if (level === "basic" || level === "full") return new TraceLog(level === "full");
  if (!level || level === "off") return undefined;
  throw new TypeError(`trace must be "off", "basic" or "full", but got "${String(level)}"`);
}

/** The traces of one request, in the order in which calls finish. */
export class TraceLog {
  private readonly finished: ToolTrace[] = [];
  private hidden: Set<string> | undefined;
  private epoch: number | undefined;

  constructor(private readonly keepsData: boolean) {}

  /** A copy, since fire-and-forget calls may finish after the answer has been given. */
  get traces(): ToolTrace[] {
    if (this.hidden) for (const trace of this.finished) hideIn(trace, [...this.hidden]);
    return [...this.finished];
  }

  /** For a text that proves to be a secret only after the call that gave it, as a cookie's value does. */
  hide(secret: string): void {
    if (secret.length >= SHORTEST_SECRET) (this.hidden ??= new Set()).add(secret);
  }

  open({ tool, fn, input, origins, isUndo }: Subject): OpenTrace {
    const trace = { tool, fn } as ToolTrace;
    if (isUndo) trace.undo = true;
    // Taken now, before the tool can change it.
    if (this.keepsData) trace.input = snapshot(input);
    const startedAt = performance.now();
    const epoch = (this.epoch ??= startedAt);

    const close: OpenTrace["close"] = (durationMs, result, notes) => {
      const { batchSize, pages } = notes;
      const secrets = this.keepsData ? secretsIn(notes) : [];
      if (this.keepsData) trace.input = withoutSecrets(trace.input, secrets);
      if ("error" in result) trace.error = snapshotText(result.error);
      else if (this.keepsData) trace.output = snapshot(result.output, secrets) ?? null;
      if (batchSize !== undefined) trace.batchSize = batchSize;
      if (pages !== undefined) trace.pages = pages;
      trace.durationMs = durationMs;
      trace.startedAt = Math.round((startedAt - epoch) * 1000) / 1000;
      this.finished.push(withOrigins(trace, origins));
    };
    return { startedAt, close };
  }
}

function hideIn(trace: ToolTrace, secrets: string[]): void {
  if ("input" in trace) trace.input = withoutSecrets(trace.input, secrets);
  if ("output" in trace) trace.output = withoutSecrets(trace.output, secrets);
  if (trace.error) trace.error = withoutSecrets(trace.error, secrets) as string;
}

function secretsIn({ secrets = [], findSecrets }: CallNotes): string[] {
  return [...secrets, ...(findSecrets?.() ?? [])];
}

/** A call of a tool function that is about to start. */
export interface Subject {
  tool: string;
  fn: string;
  metadata: ToolMetadata | undefined;
  isHttp: boolean;
  /** For a batch, that of its first call. */
  place: CallPlace;
  origins: readonly TraceOrigin[];
  input: unknown;
  /** An `undo` makes the call. */
  isUndo?: boolean | undefined;
}

/** Where in a file a call is made. */
export interface CallPlace {
  bridge: string;
  handle: string;
  /** An HTTP call's `path` as it is written, unless only a run can tell it. */
  urlTemplate: string | undefined;
  /** Whether any wire can stand in if the call fails. */
  mayRecover: boolean;
  /** `faults` are those that the run ended with. */
  hasRecovered(thrown: unknown, faults: ShownFault[]): boolean;
}

/** A failure in the result of a run. */
export interface ShownFault {
  cause?: unknown;
  span?: Span;
}
