// The row of one frame, and how the rows of a loop make its list.
import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { withUnshownFailure } from "./guards/unshown-failures.js";
import {
  Exit,
  Failure,
  hasNoResult,
  Interrupt,
  waitingFor,
  withHoles,
  type Hole,
  type Outcome,
} from "./outcome.js";
import type { Body } from "./plan/model.js";

/**
 * A scope's result, once the wires that run whatever is selected have settled too. Before the
 * guards have decided, it only starts the work. If it gives a `Pending`, call it again after that.
 */
export function rowOf(frame: Frame, body: Body): Outcome {
  if (body.hasOnlyResult) return body.result.step(frame);
  const result = body.resultHasSlot ? demand(frame, body.result) : body.result.step(frame);
  let pending = waitingFor(undefined, result);
  for (const cell of body.guardWires) pending = waitingFor(pending, demand(frame, cell));
  for (const cell of body.forcingWires) pending = waitingFor(pending, demand(frame, cell));
  if (pending) return pending;
  if (hasNoResult(result)) return result;
  return withUnshownFailure(frame, body, result);
}

export function isSkipped(row: Outcome, depth: number): boolean {
  return row instanceof Exit && row.kind === "continue" && row.depth === depth;
}

/** Whether no element after this one can be part of the result. */
export function endsLoop(row: Outcome, body: Body): boolean {
  return hasNoResult(row) && !isSkipped(row, body.depth);
}

/** Whether the loop gives no list at all, because an outer element or the whole run is over. */
export function leavesLoop(row: Outcome, body: Body): boolean {
  return endsLoop(row, body) && !(row instanceof Exit && row.depth === body.depth);
}

/** Applies exits in list order, and turns the failures of the rows that are left into holes. */
export function collect(rows: Outcome[], body: Body): Outcome {
  if (!rows.some((row) => row instanceof Interrupt)) return rows;
  const kept: unknown[] = [];
  const holes: Hole[] = [];
  for (const row of rows) {
    if (!(row instanceof Interrupt)) {
      kept.push(row);
    } else if (row instanceof Failure) {
      holes.push({ path: [kept.length], failure: row });
      kept.push(row.partial ?? null);
    } else if (leavesLoop(row, body)) {
      return row;
    } else if (endsLoop(row, body)) {
      break;
    }
  }
  return withHoles(kept, holes);
}

/** The elements of a list that failed in part, each as a failure or a value. Else undefined. */
export function elementsAround({ partial, byKey }: Failure): Outcome[] | undefined {
  return Array.isArray(partial) ? partial.map((row, index) => byKey.get(index) ?? row) : undefined;
}
