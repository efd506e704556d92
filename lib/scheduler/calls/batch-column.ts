// The inputs of one call site for many lanes. They join batches together, and are awaited once.
import type { Frame } from "../frame.js";
import { Interrupt, Pending, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { batcherFor } from "./batch.js";

/**
 * Puts each lane's outcome in the place of its input, and gives what to wait for, if anything.
 * `isWhole` says that no input has failed.
 */
export function batchColumn(
  { run, fate }: Frame,
  site: CallSite,
  column: Outcome[],
  isWhole: boolean,
): Pending | undefined {
  const lanes = isWhole ? undefined : lanesWithInput(column);
  const inputs = lanes ? lanes.map((lane) => column[lane]) : column;
  const deliverTo = (
    start: number,
    count: number,
    outcomes: readonly Outcome[],
    from = 0,
  ): void => {
    for (let index = 0; index < count; index++) {
      column[lanes ? lanes[start + index]! : start + index] = outcomes[from + index];
    }
  };

  const batcher = batcherFor(run.request, run.tools[site.toolIndex]!);
  const invalid = batcher.check(site);
  if (invalid) deliverTo(0, inputs.length, new Array<Outcome>(inputs.length).fill(invalid));
  if (invalid || inputs.length === 0) return undefined;

  const done = new Pending();
  let open = inputs.length;
  run.request.callCount += inputs.length;
  for (let next = 0; next < inputs.length;) {
    const batch = batcher.batchWithRoom(run, site);
    const start = next;
    const count = Math.min(inputs.length - start, batcher.maxBatchSize - batch.inputs.length);
    next += count;
    if (batch.inputs.length === 0) batch.inputs = inputs.slice(start, next);
    else for (let index = start; index < next; index++) batch.inputs.push(inputs[index]);

    const deliver = (outcomes: readonly Outcome[], from: number): void => {
      deliverTo(start, count, outcomes, from);
      if ((open -= count) === 0) done.settle(undefined);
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
