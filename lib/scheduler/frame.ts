import type { ElementState } from "./guards/element-state.js";
import type { Outcome } from "./outcome.js";
import type { Run } from "./run.js";

const NO_SLOTS: Outcome[] = [];

/**
 * The state of one scope: of the bridge, or of one element of a loop. It is a class, since after one
 * badly timed collection V8 may make all of a literal's objects in old space. A dead frame there
 * keeps its rows alive, and requests then take several times as long.
 */
export class Frame {
  /** That of the nearest element of a concurrent loop. Without one, nothing can drop the frame. */
  state: ElementState | undefined;
  // One slot per cell of the scope. Most loop bodies have one at most, and so need no array.
  firstSlot: Outcome = undefined;
  readonly laterSlots: Outcome[];

  constructor(
    readonly run: Run,
    readonly parent: Frame | undefined,
    public element: unknown,
    public index: number,
    slotCount: number,
  ) {
    this.state = parent?.state;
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
export function reuse(frame: Frame, element: unknown, index: number): void {
  frame.element = element;
  frame.index = index;
  frame.firstSlot = undefined;
  for (let slot = 0; slot < frame.laterSlots.length; slot++) frame.laterSlots[slot] = undefined;
}

export function isAbandoned({ run, state }: Frame): boolean {
  return state ? state.isCancelled() : run.isStopped;
}

/** Whoever wants a call that may have to wait for its turn. */
export interface Need {
  /** True means that the call will not be made. */
  isCancelled(): boolean;
}

export const LASTING: Need = { isCancelled: () => false };

/** The bridge's own queued calls go out even if the run stops, as they would have without a queue. */
export function needOf({ state }: Frame): Need {
  return state ?? LASTING;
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
