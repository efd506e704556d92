import { reuse, type Frame } from "./frame.js";
import { Interrupt, type Outcome } from "./outcome.js";
import type { Body } from "./plan/model.js";
import { runBody } from "./body.js";

/** How far a loop that calls nothing has got. */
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

/** Adds rows until the list ends or one is not a value. That one is returned instead. */
export type RowFiller = (frame: Frame, rows: Rows) => Interrupt | undefined;

export function rowFillerFor(body: Body): RowFiller {
  return (frame, rows) => {
    while (rows.next < rows.list.length) {
      reuse(frame, rows.list[rows.next++]);
      const row = runBody(frame, body);
      if (row instanceof Interrupt) return row;
      rows.values[rows.count++] = row;
    }
    return undefined;
  };
}
