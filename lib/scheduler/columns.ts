// Runs one body for many lanes, which are a loop's elements or the parents of a GraphQL field.
// They all use one frame, and what a call gave each lane is kept in a column.
import { batchColumn } from "./calls/batch-column.js";
import { callTool, mayBatchAll } from "./calls/dispatch.js";
import { demand, isStarted, keep } from "./cells.js";
import { outer, type Frame } from "./frame.js";
import { Interrupt, Pending, type Listener, type Outcome } from "./outcome.js";
import type { ColumnPlan } from "./plan/columns.js";
import type { Body, Cell } from "./plan/model.js";

export interface Lanes {
  readonly count: number;
  /** Empties the frame, and gives it what this lane reads. */
  enter(frame: Frame, lane: number): void;
  /** The outcome of all, from that of each. `isWhole` says that they are all values. */
  finish(rows: Outcome[], isWhole: boolean): Outcome;
}

/**
 * Runs one cell's step for each lane, and says whether all the outcomes are values. `given` has
 * the settled column of each call that the step may read.
 */
export type ColumnFiller = (
  frame: Frame,
  lanes: Lanes,
  given: Outcome[][],
  column: Outcome[],
) => boolean;

export function columnFillerFor(cell: Cell, calls: Cell[]): ColumnFiller {
  return (frame, lanes, given, column) => {
    let isWhole = true;
    for (let lane = 0; lane < column.length; lane++) {
      lanes.enter(frame, lane);
      for (let index = 0; index < calls.length; index++) {
        keep(frame, calls[index]!, given[index]![lane]);
      }
      const outcome = cell.step(frame);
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

class ColumnRun implements Listener {
  private readonly result = new Pending();
  /** One for each call of the plan. It holds each lane's input, and then the call's outcome. */
  private readonly columns: Outcome[][] = [];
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
    for (let index = 0; index < calls.length; index++) {
      const site = calls[index]!.call!;
      const column = new Array<Outcome>(lanes.count);
      const isWhole = fillInputs[index]!(frame, lanes, columns, column);
      columns.push(column);
      if (!mayBatchAll(frame.run, site, lanes.count * calls.length)) singles.push(index);
      else this.await(batchColumn(frame, site, column, isWhole));
    }
    if (singles.length > 0) this.callLaneByLane();
    return this.open > 0 ? this.result : this.buildRows();
  }

  wake(): void {
    if (--this.open === 0) this.result.settle(this.buildRows());
  }

  private callLaneByLane(): void {
    const { frame, columns, singles } = this;
    for (let lane = 0; lane < this.lanes.count; lane++) {
      for (const index of singles) {
        const column = columns[index]!;
        const input = column[lane];
        column[lane] =
          input instanceof Interrupt
            ? input.asOperand()
            : this.await(callTool(frame, this.plan.calls[index]!.call!, input));
      }
    }
  }

  private await(outcome: Outcome): Outcome {
    if (outcome instanceof Pending) {
      this.open++;
      outcome.listen(this);
    }
    return outcome;
  }

  private buildRows(): Outcome {
    const { frame, lanes, columns } = this;
    for (const index of this.singles) columns[index] = columns[index]!.map(settled);
    const rows = new Array<Outcome>(lanes.count);
    return lanes.finish(rows, this.plan.fillRows(frame, lanes, columns, rows));
  }
}

function settled(outcome: Outcome): Outcome {
  return outcome instanceof Pending ? outcome.current : outcome;
}
