// Runs one body for many lanes, which are a loop's elements or the parents of a GraphQL field.
// They all use one frame, and what a call gave each lane is kept in a column.
import type { Span } from "../base/source.js";
import { batchColumn } from "./calls/batch-column.js";
import { ColumnCaller } from "./calls/column-caller.js";
import { mayBatchAll } from "./calls/dispatch.js";
import { demand, isStarted, keep } from "./cells.js";
import { attempt, outer, type Frame, type Step } from "./frame.js";
import { Interrupt, Pending, type Listener, type Outcome } from "./outcome.js";
import type { ColumnPlan } from "./plan/columns.js";
import type { Body, Cell } from "./plan/model.js";

export interface Lanes {
  /** The element or the parent of each. The list is used up, since the rows are written over it. */
  readonly values: unknown[];
  /** Empties the frame, and gives it what this lane reads. */
  enter(frame: Frame, lane: number): void;
  /** The outcome of all, from that of each. `isWhole` says that they are all values. */
  finish(rows: Outcome[], isWhole: boolean): Outcome;
}

/**
 * Runs one step for each lane, and says whether all the outcomes are values. `given` has
 * the settled column of each call that the step may read.
 */
export type ColumnFiller = (
  frame: Frame,
  lanes: Lanes,
  given: Outcome[][],
  column: Outcome[],
) => boolean;

export function columnFillerFor(step: Step, span: Span, calls: Cell[]): ColumnFiller {
  return (frame, lanes, given, column) => {
    let isWhole = true;
    for (let lane = 0; lane < column.length; lane++) {
      lanes.enter(frame, lane);
      for (let index = 0; index < calls.length; index++) {
        keep(frame, calls[index]!, given[index]![lane]);
      }
      const outcome = attempt(step, frame, span);
      if (outcome instanceof Interrupt) isWhole = false;
      column[lane] = outcome;
    }
    return isWhole;
  };
}

/** Whether the lanes will have nothing to wait for but their own calls. */
export function canRunInColumns(parent: Frame, { depth, columns }: Body): boolean {
  const hasSettled = (cell: Cell): boolean => {
    const frame = outer(parent, depth - 1 - cell.depth);
    return isStarted(frame, cell) && !(demand(frame, cell) instanceof Pending);
  };
  return columns !== undefined && columns.outerCells.every(hasSettled);
}

export function runInColumns(frame: Frame, body: Body, lanes: Lanes): Outcome {
  return new ColumnRun(frame, body.columns!, lanes).start();
}

const NO_COLUMNS: Outcome[][] = [];

class ColumnRun implements Listener {
  private readonly result = new Pending();
  /** One for each call of the plan: each lane's outcome, or a batch that will give them. */
  private readonly columns: (Outcome[] | Pending)[] = [];
  /** The calls that are not batched, and so are made and awaited for each lane. */
  private readonly singles: number[] = [];
  private open = 0;

  constructor(
    private readonly frame: Frame,
    private readonly plan: ColumnPlan,
    private readonly lanes: Lanes,
  ) {}

  start(): Outcome {
    const { frame, lanes, columns, singles } = this;
    const { calls, fillInputs } = this.plan;
    const count = lanes.values.length;
    for (let index = 0; index < calls.length; index++) {
      const site = calls[index]!.call!;
      const inputs = new Array<Outcome>(count);
      const isWhole = fillInputs[index]!(frame, lanes, NO_COLUMNS, inputs);
      const isBatch = mayBatchAll(frame.run, site, count * calls.length);
      columns.push(isBatch ? this.await(batchColumn(frame, site, inputs, isWhole)) : inputs);
      if (!isBatch) singles.push(index);
    }
    if (singles.length > 0) this.callLaneByLane();
    return this.open > 0 ? this.result : this.buildRows();
  }

  wake(): void {
    if (--this.open === 0) this.result.settle(this.buildRows());
  }

  /** Replaces each input by the outcome of its call. */
  private callLaneByLane(): void {
    const { frame, columns, singles, plan } = this;
    const callers = singles.map((index) => new ColumnCaller(frame, plan.calls[index]!.call!));
    for (let lane = 0; lane < this.lanes.values.length; lane++) {
      for (let single = 0; single < singles.length; single++) {
        const column = columns[singles[single]!] as Outcome[];
        const input = column[lane];
        column[lane] =
          input instanceof Interrupt ? input.asOperand() : this.await(callers[single]!.call(input));
      }
    }
  }

  private await<T extends Outcome>(outcome: T): T {
    // Many lanes may share one memoized call.
    if (outcome instanceof Pending && !outcome.isHeardBy(this)) {
      this.open++;
      outcome.listen(this);
    }
    return outcome;
  }

  private buildRows(): Outcome {
    const { frame, lanes } = this;
    const columns = takeOutcomes(this.columns) as Outcome[][];
    for (const index of this.singles) takeOutcomes(columns[index]!);
    const rows = lanes.values;
    return lanes.finish(rows, this.plan.fillRows(frame, lanes, columns, rows));
  }
}

/** Replaces each `Pending` in the list, all of which have settled, by its outcome. */
function takeOutcomes(list: Outcome[]): Outcome[] {
  for (let index = 0; index < list.length; index++) {
    const held = list[index];
    if (held instanceof Pending) list[index] = held.current;
  }
  return list;
}
