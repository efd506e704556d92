// A column holds what one call of a body gives each lane.
import { keep } from "./cells.js";
import type { Frame } from "./frame.js";
import { currentOf, Pending, type Outcome } from "./outcome.js";
import type { ColumnCall } from "./plan/columns.js";

/** Stands for a call that a lane has not made yet. Nothing listens to it, and it never settles. */
export const NOT_CALLED = new Pending();

export interface Column {
  readonly call: ColumnCall;
  /** The columns of `call.needs`. */
  readonly needs: Column[];
  /** Its inputs go into batches together. If not, each lane makes its own call. */
  readonly isJoint: boolean;
  /** Of a joint column. */
  isStarted: boolean;
  /** By lane. A joint column has none until its batches have answered. */
  outcomes: Outcome[] | undefined;
}

export function columnsFor(calls: ColumnCall[], frame: Frame): Column[] {
  const columns = new Array<Column>(calls.length);
  for (let index = 0; index < calls.length; index++) {
    const call = calls[index]!;
    const needs = call.needs.map((need) => columns[need]!);
    const mayBeJoint = call.fillInputs !== undefined && needs.every((need) => need.isJoint);
    const isJoint = mayBeJoint && !takesTurns(call, calls, frame);
    columns[index] = { call, needs, isJoint, isStarted: false, outcomes: undefined };
  }
  return columns;
}

/** Two calls of one function take turns in its batches, unless one of them has to wait for the other. */
function takesTurns(call: ColumnCall, calls: ColumnCall[], { run }: Frame): boolean {
  const tool = run.tools[call.cell.call!.toolIndex];
  for (const other of calls) {
    if (other === call || run.tools[other.cell.call!.toolIndex] !== tool) continue;
    if (!call.earlier.has(other.cell) && !other.earlier.has(call.cell)) return true;
  }
  return false;
}

/** Lets a lane's frame read its outcomes in these columns. False if one of them is yet to come. */
export function keepAll(columns: Column[], frame: Frame, lane: number): boolean {
  for (let index = 0; index < columns.length; index++) {
    const { call, outcomes } = columns[index]!;
    const outcome = outcomes ? currentOf(outcomes[lane]) : NOT_CALLED;
    if (outcome instanceof Pending) return false;
    keep(frame, call.cell, outcome);
  }
  return true;
}

/** For a column whose calls have all settled. */
export function outcomesOf({ isJoint, outcomes }: Column): Outcome[] {
  const all = outcomes!;
  if (!isJoint) for (let lane = 0; lane < all.length; lane++) all[lane] = currentOf(all[lane]);
  return all;
}
