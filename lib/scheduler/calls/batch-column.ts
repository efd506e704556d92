// The inputs of one call site for many lanes. They join batches together, and are awaited once.
import type { Frame } from "../frame.js";
import { Interrupt, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Claim } from "./batch-call.js";
import { batcherFor } from "./batch.js";
import { tooManyCalls } from "./dispatch.js";
import { needOf, type Need } from "./need.js";

/**
 * Gives each lane's outcome, now or later. It may use up `column`, which holds their inputs.
 * `isWhole` says that none of those has failed.
 */
export function batchColumn(
  frame: Frame,
  site: CallSite,
  column: Outcome[],
  isWhole: boolean,
): Outcome[] | Pending {
  const lanes = isWhole ? undefined : lanesWithInput(column);
  const inputs = lanes ? lanes.map((lane) => column[lane]) : column;
  if (inputs.length === 0) return column;
  const { run } = frame;
  const { request } = run;
  if (request.hasEnded() || run.isStopped) return column.fill(STOPPED);
  const isTooMany = (request.callCount += inputs.length) > request.limits.maxToolCalls;
  const batcher = batcherFor(request, run.tools[site.toolIndex]!);
  const refusal = isTooMany ? tooManyCalls(run, site) : batcher.check(site);
  if (refusal) return column.map((input) => (input instanceof Interrupt ? input : refusal));

  const done = new Pending();
  const first = batcher.batchWithRoom(run, site);
  if (isWhole && first.inputs.length === 0 && column.length <= batcher.maxBatchSize) {
    first.inputs = column;
    first.claims.push(new WholeColumn([site], column.length, needOf(frame), done));
    return done;
  }

  let open = inputs.length;
  for (let next = 0; next < inputs.length;) {
    const batch = batcher.batchWithRoom(run, site);
    const start = next;
    const count = Math.min(inputs.length - start, batcher.maxBatchSize - batch.inputs.length);
    while (next < start + count) batch.inputs.push(inputs[next++]);

    const deliver = (outcomes: readonly Outcome[], from: number): void => {
      for (let index = 0; index < count; index++) {
        column[lanes ? lanes[start + index]! : start + index] = outcomes[from + index];
      }
      if ((open -= count) === 0) done.settle(column);
    };
    batch.claims.push({ sites: [site], count, need: needOf(frame), deliver });
  }
  return done;
}

/**
 * A column that begins a batch and fits in it is copied neither there nor back. Its outcomes come
 * first in the batch's, and no lane reads those that follow.
 */
class WholeColumn implements Claim {
  constructor(
    readonly sites: CallSite[],
    readonly count: number,
    readonly need: Need,
    private readonly done: Pending,
  ) {}

  deliver(outcomes: readonly Outcome[]): void {
    this.done.settle(outcomes);
  }
}

/** Each of the other lanes is left with its input's failure. */
function lanesWithInput(column: Outcome[]): number[] {
  const lanes: number[] = [];
  for (const [lane, input] of column.entries()) {
    if (input instanceof Interrupt) column[lane] = input.asOperand();
    else lanes.push(lane);
  }
  return lanes;
}
