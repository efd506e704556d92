// The inputs of one call site for many lanes. They join batches together, and are awaited once.
import type { Frame } from "../frame.js";
import { Interrupt, Pending, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { batcherFor } from "./batch.js";

/**
 * Gives each lane's outcome, now or later. It may use up `column`, which holds their inputs.
 * `isWhole` says that none of those has failed.
 */
export function batchColumn(
  { run, fate }: Frame,
  site: CallSite,
  column: Outcome[],
  isWhole: boolean,
): Outcome[] | Pending {
  const lanes = isWhole ? undefined : lanesWithInput(column);
  const inputs = lanes ? lanes.map((lane) => column[lane]) : column;
  if (inputs.length === 0) return column;
  const batcher = batcherFor(run.request, run.tools[site.toolIndex]!);
  const invalid = batcher.check(site);
  if (invalid) return column.map((input) => (input instanceof Interrupt ? input : invalid));

  const done = new Pending();
  const total = inputs.length;
  let open = total;
  run.request.callCount += total;
  for (let next = 0; next < total;) {
    const batch = batcher.batchWithRoom(run, site);
    const start = next;
    const count = Math.min(total - start, batcher.maxBatchSize - batch.inputs.length);
    next += count;

    // A column that begins a batch and fits in it is neither copied there nor back.
    const isLent = count === column.length && batch.inputs.length === 0;
    if (isLent) batch.inputs = column;
    else for (let index = start; index < next; index++) batch.inputs.push(inputs[index]);

    const deliver = (outcomes: readonly Outcome[], from: number): void => {
      if (isLent) return done.settle(outcomes);
      for (let index = 0; index < count; index++) {
        column[lanes ? lanes[start + index]! : start + index] = outcomes[from + index];
      }
      if ((open -= count) === 0) done.settle(column);
    };
    batch.claims.push({ sites: [site], count, need: fate, deliver });
  }
  return done;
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
