// Runs one body for many lanes: all their calls, and once those have answered, all their rows.
import { runBody } from "./body.js";
import { batchColumn } from "./calls/batch-column.js";
import { ColumnCaller } from "./calls/column-caller.js";
import { hasRoomFor } from "./calls/concurrency.js";
import { demand, isStarted } from "./cells.js";
import { columnsFor, keepAll, NOT_CALLED, outcomesOf, type Column } from "./column.js";
import { isAbandoned, outer, type Frame } from "./frame.js";
import type { Lanes } from "./lanes.js";
import { Interrupt, Pending, STOPPED, type Listener, type Outcome } from "./outcome.js";
import type { Body, Cell } from "./plan/model.js";

/**
 * Whether the lanes will have nothing to wait for but their own calls, and each tool has room for
 * them all. Columns hold every result until the last, which would undo a `concurrency`'s bound on memory.
 */
export function canRunInColumns(parent: Frame, { depth, columns }: Body, lanes: number): boolean {
  if (!columns) return false;
  const hasSettled = (cell: Cell): boolean => {
    const frame = outer(parent, depth - 1 - cell.depth);
    return isStarted(frame, cell) && !(demand(frame, cell) instanceof Pending);
  };
  return (
    columns.outerCells.every(hasSettled) &&
    columns.calls.every(({ cell }) => hasRoomFor(lanes, parent.run, cell.call!))
  );
}

export function runInColumns(frame: Frame, body: Body, lanes: Lanes): Outcome {
  return new ColumnRun(frame, body, lanes).start();
}

/** A column for which each lane makes its own call. */
interface Single {
  column: Column;
  caller: ColumnCaller;
}

class ColumnRun implements Listener {
  private readonly result = new Pending();
  /** One for each call of the plan. */
  private readonly columns: Column[];
  /** The singles that need another call's result. */
  private readonly followers: Single[] = [];
  /** By lane. A tool that answers at once may use the same object for its next answer. */
  private earlyRows: Map<number, Outcome> | undefined = undefined;
  /** How many times it is still to be woken. */
  private open = 0;

  constructor(
    private readonly frame: Frame,
    private readonly body: Body,
    private readonly lanes: Lanes,
  ) {
    this.columns = columnsFor(body.columns!.calls, frame);
  }

  start(): Outcome {
    const singles: Single[] = [];
    for (const column of this.columns) {
      if (column.isJoint) continue;
      const single = { column, caller: new ColumnCaller(this.frame, column.call.cell.call!) };
      singles.push(single);
      column.outcomes = new Array<Outcome>(this.lanes.values.length);
      if (column.needs.length === 0) continue;
      column.outcomes.fill(NOT_CALLED);
      this.followers.push(single);
    }
    this.advanceAll(singles);
    return this.open > 0 ? this.result : this.buildRows();
  }

  /** A call has answered. Its lane is given if other calls need its result. */
  wake(_outcome: Outcome, lane?: number): void {
    if (lane !== undefined && !isAbandoned(this.frame)) this.advanceLane(lane, this.followers);
    this.countDown();
  }

  private countDown(): void {
    if (--this.open === 0) this.result.settle(this.buildRows());
  }

  private wakeJoint(column: Column, outcomes: Outcome[]): void {
    const { isNeeded } = column.call;
    // This may be the tool's own list, which is safe to read only at once.
    column.outcomes = isNeeded || this.open > 1 ? [...outcomes] : outcomes;
    if (isNeeded && !isAbandoned(this.frame)) this.advanceAll(this.followers);
    this.countDown();
  }

  /** Makes every call that has what it needs. */
  private advanceAll(singles: Single[]): void {
    for (const column of this.columns) {
      const isDue = column.isJoint && !column.isStarted;
      if (isDue && column.needs.every((need) => need.outcomes)) this.addToBatches(column);
    }
    if (singles.length === 0) return;
    for (let lane = 0; lane < this.lanes.values.length; lane++) this.advanceLane(lane, singles);
  }

  private addToBatches(column: Column): void {
    const { frame, lanes } = this;
    const { cell, fillInputs } = column.call;
    const inputs = new Array<Outcome>(lanes.values.length);
    const isWhole = fillInputs!(frame, lanes, column.needs.map(outcomesOf), inputs);
    const outcomes = batchColumn(frame, cell.call!, inputs, isWhole);
    column.isStarted = true;
    if (outcomes instanceof Pending) {
      this.await(outcomes, { wake: (given) => this.wakeJoint(column, given as Outcome[]) });
    } else {
      column.outcomes = outcomes;
    }
  }

  private advanceLane(lane: number, singles: Single[]): void {
    const frame = this.lanes.enter(lane);
    let hasAnsweredAtOnce = false;
    for (let index = 0; index < singles.length; index++) {
      const { column, caller } = singles[index]!;
      const { call, needs, outcomes } = column;
      const isDue =
        needs.length === 0 || (outcomes![lane] === NOT_CALLED && keepAll(needs, frame, lane));
      if (!isDue) continue;

      const input = call.cell.step(frame);
      const outcome = input instanceof Interrupt ? input.asOperand() : caller.call(input);
      outcomes![lane] = outcome;
      if (!(outcome instanceof Pending)) hasAnsweredAtOnce = true;
      else if (call.isNeeded) this.await(outcome, this, lane);
      // Many lanes may share one memoized call.
      else if (!outcome.isHeardBy(this)) this.await(outcome, this);
    }
    if (hasAnsweredAtOnce && keepAll(this.columns, frame, lane)) {
      (this.earlyRows ??= new Map()).set(lane, runBody(frame, this.body));
    }
  }

  private await(pending: Pending, listener: Listener, lane?: number): void {
    this.open++;
    pending.listen(listener, lane);
  }

  private buildRows(): Outcome {
    const { frame, lanes, columns, earlyRows } = this;
    if (isAbandoned(frame)) return STOPPED;
    const rows = lanes.values;
    if (!earlyRows) {
      const isWhole = this.body.columns!.fillRows(frame, lanes, columns.map(outcomesOf), rows);
      return lanes.finish(rows, isWhole);
    }
    for (let lane = 0; lane < rows.length; lane++) {
      rows[lane] = earlyRows.has(lane) ? earlyRows.get(lane) : this.buildRow(lane);
    }
    return lanes.finish(rows, false);
  }

  private buildRow(lane: number): Outcome {
    const frame = this.lanes.enter(lane);
    keepAll(this.columns, frame, lane);
    return runBody(frame, this.body);
  }
}
