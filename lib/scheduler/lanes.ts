// A lane is one of a loop's elements, or one of a GraphQL field's parents, that run in columns.
import type { Span } from "../base/source.js";
import { keep } from "./cells.js";
import { attempt, newFrame, reuse, type Frame, type Step } from "./frame.js";
import { Interrupt, type Outcome } from "./outcome.js";
import type { Body, Cell } from "./plan/model.js";

export interface Lanes {
  /** The element or the parent of each. The list is used up, since the rows are written over it. */
  readonly values: unknown[];
  /** Gives a frame that is ready for this lane. */
  enter(lane: number): Frame;
  /** The outcome of all, from that of each. `isWhole` says that they are all values. */
  finish(rows: Outcome[], isWhole: boolean): Outcome;
}

/** One frame serves every lane, unless a cell has to keep its outcome from before the calls. */
export class LaneFrames {
  private readonly kept: Frame[] | undefined;

  constructor(
    readonly shared: Frame,
    private readonly body: Body,
  ) {
    this.kept = body.columns!.keepsFrames ? [] : undefined;
  }

  at(lane: number, element: unknown): Frame {
    const { shared, kept } = this;
    if (kept) {
      return (kept[lane] ??= newFrame(shared.run, shared.parent, element, this.body.slotCount));
    }
    reuse(shared, element);
    return shared;
  }

  /** Frees the last lane for another element. */
  dropLast(): void {
    this.kept?.pop();
  }
}

/**
 * Runs one step for each lane, and says whether all the outcomes are values. `given` has the settled
 * column of each call that the step may read, and `frame` is that of any lane.
 */
export type ColumnFiller = (
  frame: Frame,
  lanes: Lanes,
  given: Outcome[][],
  column: Outcome[],
) => boolean;

export function columnFillerFor(step: Step, span: Span, calls: Cell[]): ColumnFiller {
  return (_frame, lanes, given, column) => {
    let isWhole = true;
    for (let lane = 0; lane < column.length; lane++) {
      const frame = lanes.enter(lane);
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
