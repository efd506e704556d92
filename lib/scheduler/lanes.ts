// A lane is one of a loop's elements, or one of a GraphQL field's parents, that run in columns.
import type { Span } from "../base/source.js";
import { keep } from "./cells.js";
import { attempt, readSlot, reuse, writeSlot, type Frame, type Step } from "./frame.js";
import { Interrupt, type Outcome } from "./outcome.js";
import type { Body, Cell } from "./plan/model.js";

export interface Lanes {
  /** The element or the parent of each. The list is used up, since the rows are written over it. */
  readonly values: unknown[];
  /** Gives a frame that is ready for this lane. Lanes share it, so it holds only until the next call. */
  enter(lane: number): Frame;
  /** The outcome of all, from that of each. `isWhole` says that they are all values. */
  finish(rows: Outcome[], isWhole: boolean): Outcome;
}

/**
 * The one frame that serves every lane. If a cell has to keep its outcome from before the calls,
 * each lane's slots are put aside while another has the frame.
 */
export class LaneFrame {
  /** The slots of the first lane, then those of the second, and so on. */
  private readonly saved: Outcome[] | undefined;
  private current: number | undefined = undefined;

  constructor(
    private readonly frame: Frame,
    private readonly body: Body,
  ) {
    this.saved = body.columns!.keepsSlots ? [] : undefined;
  }

  enter(lane: number, element: unknown): Frame {
    const { frame, saved } = this;
    if (saved) {
      this.swapSlots(saved, lane);
      frame.element = element;
    } else {
      reuse(frame, element);
    }
    return frame;
  }

  /** Forgets the newest lane, which must be the current one, so that another element can have it. */
  dropLast(): void {
    this.current = undefined;
  }

  private swapSlots(saved: Outcome[], lane: number): void {
    const { frame, current } = this;
    const { slotCount } = this.body;
    for (let slot = 0; slot < slotCount; slot++) {
      if (current !== undefined) saved[current * slotCount + slot] = readSlot(frame, slot);
      writeSlot(frame, slot, saved[lane * slotCount + slot]);
    }
    this.current = lane;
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
