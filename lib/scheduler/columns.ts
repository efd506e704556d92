// Runs one body for many lanes, which are a loop's elements or the parents of a GraphQL field.
// They all use one frame, and what a call gave each lane is kept in a column.
import { BatchColumn } from "./calls/batch.js";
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

/** Whether the lanes will have nothing to wait for but their own calls. */
export function canRunInColumns(parent: Frame, { depth, columns }: Body): boolean {
  const hasSettled = (cell: Cell): boolean => {
    const frame = outer(parent, depth - 1 - cell.depth);
    return isStarted(frame, cell) && !(demand(frame, cell) instanceof Pending);
  };
  return columns !== undefined && columns.outerCells.every(hasSettled);
}

export function runInColumns(frame: Frame, body: Body, lanes: Lanes): Outcome {
  return new ColumnRun(frame, body, body.columns!, lanes).start();
}

class ColumnRun implements Listener {
  private readonly result = new Pending();
  /** One for each call of the plan, with an outcome for each lane. */
  private readonly columns: Outcome[][];
  private open = 0;

  constructor(
    private readonly frame: Frame,
    private readonly body: Body,
    private readonly plan: ColumnPlan,
    private readonly lanes: Lanes,
  ) {
    this.columns = plan.calls.map(() => new Array<Outcome>(lanes.count));
  }

  start(): Outcome {
    const { frame, lanes, columns } = this;
    const { calls } = this.plan;
    const batches = calls.map(({ call }, index) => {
      const isBatch = mayBatchAll(frame.run, call!, lanes.count * calls.length);
      return isBatch ? new BatchColumn(frame, call!, columns[index]!) : undefined;
    });

    for (let lane = 0; lane < lanes.count && calls.length > 0; lane++) {
      lanes.enter(frame, lane);
      for (let index = 0; index < calls.length; index++) {
        const cell = calls[index]!;
        const input = cell.step(frame);
        const batch = batches[index];
        if (input instanceof Interrupt) columns[index]![lane] = input.asOperand();
        else if (batch) batch.add(lane, input);
        else columns[index]![lane] = this.await(callTool(frame, cell.call!, input));
      }
    }
    for (const batch of batches) this.await(batch?.send());
    return this.open > 0 ? this.result : this.buildRows();
  }

  wake(): void {
    if (--this.open === 0) this.result.settle(this.buildRows());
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
    const { calls } = this.plan;
    const { step } = this.body.result;
    const rows = new Array<Outcome>(lanes.count);
    let isWhole = true;
    for (let lane = 0; lane < rows.length; lane++) {
      lanes.enter(frame, lane);
      for (let index = 0; index < calls.length; index++) {
        keep(frame, calls[index]!, columns[index]![lane]);
      }
      const row = step(frame);
      if (row instanceof Interrupt) isWhole = false;
      rows[lane] = row;
    }
    return lanes.finish(rows, isWhole);
  }
}
