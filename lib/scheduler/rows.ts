import { attempt, reuse, type Frame, type Step } from "./frame.js";
import { Exit, Failure, Interrupt, withHoles, type Hole, type Outcome } from "./outcome.js";
import type { Body, Cell } from "./plan/model.js";

/** How far a loop that waits for nothing has got. */
export class Rows {
  readonly values: Outcome[];
  /** How many of `values` are filled. */
  count = 0;
  /** The index of the next element. */
  next = 0;

  constructor(readonly list: unknown[]) {
    this.values = new Array<Outcome>(list.length);
  }
}

/** Adds rows until the list ends, or one is neither a value nor skipped. That one is returned. */
export type RowFiller = (frame: Frame, rows: Rows) => Interrupt | undefined;

export function rowFillerFor(step: Step, result: Cell): RowFiller {
  return (frame, rows) => {
    while (rows.next < rows.list.length) {
      reuse(frame, rows.list[rows.next++]);
      const row = attempt(step, frame, result.span);
      if (!(row instanceof Interrupt)) rows.values[rows.count++] = row;
      else if (!isSkipped(row, result.depth)) return row;
    }
    return undefined;
  };
}

export function isSkipped(row: Outcome, depth: number): boolean {
  return row instanceof Exit && row.kind === "continue" && row.depth === depth;
}

/** Whether no element after this one can be part of the result. */
export function endsLoop(row: Outcome, body: Body): boolean {
  return row instanceof Interrupt && !(row instanceof Failure) && !isSkipped(row, body.depth);
}

/** Whether the loop gives no list at all, because an outer element or the whole run is over. */
export function leavesLoop(row: Outcome, body: Body): boolean {
  return endsLoop(row, body) && !(row instanceof Exit && row.depth === body.depth);
}

/** Applies exits in list order, and turns the failures of the rows that are left into holes. */
export function collect(rows: Outcome[], body: Body): Outcome {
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
