// The engine logs each failed call at once, before anyone knows whether it will fail the run.
import type { Logger } from "../base/tool-types.js";
import type { ToolTrace } from "../base/trace-types.js";
import { stderrLogger } from "../tooling/stderr.js";

const TOOL_FAILED = "[bridge] tool failed";

type Level = "info" | "warn" | "error";

interface LoggedFailure {
  level: Level;
  fields: { tool: string; fn: string; err: string };
}

/** Holds those entries back, so that a failure which is shown in another way is not shown twice. */
export class FailureLog {
  readonly logger: Logger = {
    info: this.logAs("info"),
    warn: this.logAs("warn"),
    error: this.logAs("error"),
  };
  private held: LoggedFailure[] = [];
  private isHolding = true;

  /** Forgets the failure that ended the run. */
  omitCauseOf(error: unknown): void {
    if (!(error instanceof Error)) return;
    const index = this.held.findLastIndex(({ fields }) => fields.err === error.message);
    if (index >= 0) this.held.splice(index, 1);
  }

  /** Forgets the failures that the waterfall has. A tool that opts out of traces is not in it. */
  omitTraced(traces: readonly ToolTrace[]): void {
    const traced = new Set(traces.map(({ fn }) => fn));
    this.held = this.held.filter(({ fields }) => !traced.has(fields.fn));
  }

  /** Prints what is held, and from then on each entry as it comes. */
  release(): void {
    this.isHolding = false;
    for (const { level, fields } of this.held.splice(0)) stderrLogger[level]?.(fields, TOOL_FAILED);
  }

  private logAs(level: Level): (...parts: unknown[]) => void {
    return (...parts) => {
      if (this.isHolding && parts[1] === TOOL_FAILED) {
        this.held.push({ level, fields: parts[0] as LoggedFailure["fields"] });
      } else {
        stderrLogger[level]?.(...parts);
      }
    };
  }
}
