// Runs one body for many lanes: all their calls, one wait, and then all their rows. What a call gave
// each lane is kept in a column.
import { runBody } from "./body.js";
import { batchColumn } from "./calls/batch-column.js";
import { ColumnCaller } from "./calls/column-caller.js";
import { mayBatchAll } from "./calls/dispatch.js";
import { demand, isStarted, keep } from "./cells.js";
import { isAbandoned, outer, type Frame } from "./frame.js";
import type { Lanes } from "./lanes.js";
import { Interrupt, Pending, STOPPED, type Listener, type Outcome } from "./outcome.js";
import type { ColumnPlan } from "./plan/columns.js";
import type { Body, Cell } from "./plan/model.js";

/** Whether the lanes will have nothing to wait for but their own calls. */
export function canRunInColumns(parent: Frame, { depth, columns }: Body): boolean {
  const hasSettled = (cell: Cell): boolean => {
    const frame = outer(parent, depth - 1 - cell.depth);
    return isStarted(frame, cell) && !(demand(frame, cell) instanceof Pending);
  };
  return columns !== undefined && columns.outerCells.every(hasSettled);
}

export function runInColumns(frame: Frame, body: Body, lanes: Lanes): Outcome {
  return new ColumnRun(frame, body, lanes).start();
}

const NO_COLUMNS: Outcome[][] = [];

/** A call that is made and awaited for each lane, unlike a batch. */
interface Single {
  cell: Cell;
  caller: ColumnCaller;
  column: Outcome[];
}

class ColumnRun implements Listener {
  private readonly plan: ColumnPlan;
  private readonly result = new Pending();
  /** One for each call of the plan: each lane's outcome, or a batch that will give them. */
  private readonly columns: (Outcome[] | Pending)[] = [];
  private singles: Single[] | undefined = undefined;
  /** By lane. A tool that answers at once may use the same object for its next answer. */
  private earlyRows: Map<number, Outcome> | undefined = undefined;
  private open = 0;

  constructor(
    private readonly frame: Frame,
    private readonly body: Body,
    private readonly lanes: Lanes,
  ) {
    this.plan = body.columns!;
  }

  start(): Outcome {
    const { frame, lanes, columns } = this;
    const { calls, fillInputs } = this.plan;
    for (let index = 0; index < calls.length; index++) {
      const cell = calls[index]!;
      const column = new Array<Outcome>(lanes.values.length);
      if (this.isOneBatch(cell)) {
        const isWhole = fillInputs[index]!(frame, lanes, NO_COLUMNS, column);
        columns.push(this.await(batchColumn(frame, cell.call!, column, isWhole)));
      } else {
        columns.push(column);
        (this.singles ??= []).push({ cell, column, caller: new ColumnCaller(frame, cell.call!) });
      }
    }
    if (this.singles) this.callLaneByLane(this.singles);
    return this.open > 0 ? this.result : this.buildRows();
  }

  wake(): void {
    if (--this.open === 0) this.result.settle(this.buildRows());
  }

  /** Two calls of one function take turns in its batches, so neither goes in as a whole column. */
  private isOneBatch(cell: Cell): boolean {
    const { run } = this.frame;
    const { calls } = this.plan;
    const tool = run.tools[cell.call!.toolIndex];
    for (const other of calls) {
      if (other !== cell && run.tools[other.call!.toolIndex] === tool) return false;
    }
    const callsOfAllLanes = this.lanes.values.length * calls.length;
    return mayBatchAll(run, cell.call!, callsOfAllLanes);
  }

  private callLaneByLane(singles: Single[]): void {
    const { lanes } = this;
    const hasBatch = singles.length < this.columns.length;
    for (let lane = 0; lane < lanes.values.length; lane++) {
      const frame = lanes.enter(lane);
      let waits = hasBatch;
      for (const { cell, caller, column } of singles) {
        const input = cell.step(frame);
        const outcome = input instanceof Interrupt ? input.asOperand() : caller.call(input);
        column[lane] = this.await(outcome);
        waits ||= outcome instanceof Pending;
      }
      if (!waits) this.buildEarlyRow(frame, lane, singles);
    }
  }

  private buildEarlyRow(frame: Frame, lane: number, singles: Single[]): void {
    for (const { cell, column } of singles) keep(frame, cell, column[lane]);
    (this.earlyRows ??= new Map()).set(lane, runBody(frame, this.body));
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
    const { frame, lanes, earlyRows } = this;
    if (isAbandoned(frame)) return STOPPED;
    const rows = lanes.values;
    const isWhole = earlyRows?.size === rows.length || this.fillRows(rows);
    earlyRows?.forEach((row, lane) => (rows[lane] = row));
    return lanes.finish(rows, isWhole && !earlyRows);
  }

  private fillRows(rows: Outcome[]): boolean {
    const columns = takeOutcomes(this.columns) as Outcome[][];
    if (this.singles) for (const { column } of this.singles) takeOutcomes(column);
    return this.plan.fillRows(this.frame, this.lanes, columns, rows);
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
