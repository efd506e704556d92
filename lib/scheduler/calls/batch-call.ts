import type { ToolFn } from "../../base/tool-types.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { describeType } from "../../base/values.js";
import { Interrupt, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { Call, outcomeOfThrown } from "./call.js";

/** Whoever waits for some of a batch's results. */
export interface Claim {
  readonly site: CallSite;
  readonly count: number;
  /** Its own outcomes start at `from`. */
  deliver(outcomes: readonly Outcome[], from: number): void;
}

/** The inputs for one call. It is reported under the run and the call site of the first. */
export interface Batch {
  run: Run;
  site: CallSite;
  inputs: unknown[];
  /** In the order of `inputs`. */
  claims: Claim[];
}

export class BatchCall extends Call {
  private readonly claims: Claim[];
  /** Kept apart, since the tool may change the list that it is given. */
  private readonly size: number;

  constructor({ run, site, inputs, claims }: Batch, tool: ToolFn) {
    super(run, site, tool);
    this.claims = claims;
    this.size = inputs.length;
  }

  override settle(outcome: Outcome): void {
    super.settle(outcome);
    const outcomes =
      outcome instanceof Interrupt
        ? new Array<Outcome>(this.size).fill(outcome)
        : this.outcomesOf(outcome as unknown[]);
    let from = 0;
    for (const claim of this.claims) {
      claim.deliver(outcomes, from);
      from += claim.count;
    }
  }

  protected override origins(): TraceOrigin[] {
    return [...new Set(this.claims.map(({ site }) => site.origin))];
  }

  protected override succeed(results: unknown): void {
    const { size } = this;
    if (Array.isArray(results) && results.length === size) return super.succeed(results);

    const received = Array.isArray(results) ? `${results.length} results` : describeType(results);
    const contract = `Batch tool "${this.site.tool}" must return an array with one result per input`;
    this.fail(new TypeError(`${contract}, but it returned ${received} for ${size} inputs`));
  }

  private outcomesOf(results: unknown[]): Outcome[] {
    if (!results.some(isError)) return results;
    return results.map((it) => (isError(it) ? outcomeOfThrown(this.run, it) : it));
  }
}

function isError(result: unknown): boolean {
  return result instanceof Error;
}
