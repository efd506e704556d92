import type { Span } from "../base/source.js";
import type { Fate } from "./fate.js";
import { failureFrom, type Outcome } from "./outcome.js";
import type { Run } from "./run.js";

const NO_SLOTS: Outcome[] = [];

/**
 * The state of one scope: of the bridge, or of one element of a loop. It is a class, since after one
 * badly timed collection V8 may make all of a literal's objects in old space. A dead frame there
 * keeps its rows alive, and requests then take several times as long.
 */
export class Frame {
  /** That of the nearest element that has one. Without it, nothing can drop the frame. */
  fate: Fate | undefined;
  // One slot per cell of the scope. Most loop bodies have one at most, and so need no array.
  firstSlot: Outcome = undefined;
  readonly laterSlots: Outcome[];

  constructor(
    readonly run: Run,
    readonly parent: Frame | undefined,
    public element: unknown,
    slotCount: number,
  ) {
    this.fate = parent?.fate;
    this.laterSlots = slotCount > 1 ? new Array<Outcome>(slotCount - 1) : NO_SLOTS;
  }
}

/** Undefined until the slot's cell is demanded. */
export function readSlot(frame: Frame, slot: number): Outcome {
  return slot === 0 ? frame.firstSlot : frame.laterSlots[slot - 1];
}

export function writeSlot(frame: Frame, slot: number, outcome: Outcome): void {
  if (slot === 0) frame.firstSlot = outcome;
  else frame.laterSlots[slot - 1] = outcome;
}

/** Empties a frame for another element. */
export function reuse(frame: Frame, element: unknown): void {
  frame.element = element;
  frame.firstSlot = undefined;
  for (let slot = 0; slot < frame.laterSlots.length; slot++) frame.laterSlots[slot] = undefined;
}

export function isAbandoned({ run, fate }: Frame): boolean {
  return fate ? fate.hasLapsed() : run.isStopped;
}

export function outer(frame: Frame, levels: number): Frame {
  for (let level = 0; level < levels; level++) frame = frame.parent!;
  return frame;
}

/**
 * A function of its frame alone. Running it again repeats no call, since calls are in slots.
 * It never throws, though users' data can, from a getter or by growing too large.
 */
export type Step = (frame: Frame) => Outcome;

/** Runs what would be a step, except that it lets through what users' data throws. */
export function attempt(step: Step, frame: Frame, span: Span): Outcome {
  try {
    return step(frame);
  } catch (thrown) {
    return failureFrom(thrown, "engine", span);
  }
}
