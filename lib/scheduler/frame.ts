import type { Outcome } from "./outcome.js";
import type { Run } from "./run.js";

/** The state of one scope: of the bridge, or of one element of a loop. */
export class Frame {
  /** One per cell of the scope. Undefined until the cell is demanded. */
  slots: Outcome[];
  /** A guard dropped this element, so its unfinished work should go no further. */
  dropped = false;

  constructor(
    readonly run: Run,
    readonly parent: Frame | undefined,
    public element: unknown,
    slotCount: number,
  ) {
    this.slots = new Array<Outcome>(slotCount);
  }

  get isAbandoned(): boolean {
    if (this.dropped) return true;
    return this.parent ? this.parent.isAbandoned : this.run.request.halted !== undefined;
  }
}

/** A function of its frame alone. Running it again repeats no call, since calls are in slots. */
export type Step = (frame: Frame) => Outcome;
