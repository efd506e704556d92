// What becomes of an element is decided here, and nowhere else.
//
// The rule: however fast the tools answer, effects are those of going through the list in order.
// An effect is a forced call or a panic, and it waits until nothing can drop its element:
//
//     alias ok <- consent.given || continue     asks at once
//     force send                                held until `consent` has answered
//     .receipt <- send.id                       held with it
//     .name <- profile.name                     no effect, so it starts at once
//
// An effect that a guard needs cannot wait for that guard. The guard waits instead, until those
// before it have let the element by and no earlier element can end the loop.
import { rowOf } from "./body.js";
import { demand } from "./cells.js";
import type { Need } from "./calls/need.js";
import { Frame, isAbandoned } from "./frame.js";
import type { OpenLoop } from "./open-loop.js";
import { Failure, Interrupt, Pending, type Listener, type Outcome } from "./outcome.js";
import { Doubt, doubtIn } from "./unshown-failures.js";

/**
 * - `deciding`: its own guards have not all answered.
 * - `passed`: they let it by, but a sibling or an outer element may still drop it.
 * - `released`: fields may have effects. Short of `kept` only if an outer guard needs this row.
 * - `kept`: nothing can drop it, so its forced handles run.
 * - `dropped`: its work goes no further, and its failures are forgotten.
 */
type State = "deciding" | "passed" | "released" | "kept" | "dropped";

export class Fate implements Listener, Need {
  readonly frame: Frame;
  state: State = "deciding";
  /** Its row or its exit, once `isDone`. */
  row: Outcome = undefined;
  isDone = false;

  /** How many guards have let it by. */
  private passedGuards = 0;
  /** No guard has dropped it or is held, so work without effects may start. */
  private mayStart = false;
  private awaited: Pending | undefined = undefined;
  /** Settled at the next change of state. */
  private changed: Pending | undefined = undefined;

  constructor(
    private readonly loop: OpenLoop,
    readonly index: number,
    element: unknown,
  ) {
    const { parent, body } = loop;
    this.frame = new Frame(parent.run, parent, element, body.slotCount);
    this.frame.fate = this;
  }

  get isReleased(): boolean {
    return this.state === "released" || this.state === "kept";
  }

  /** What an effect has to wait for, if anything. */
  hold(): Pending | undefined {
    return this.isReleased ? undefined : this.nextChange();
  }

  nextChange(): Pending {
    return (this.changed ??= new Pending());
  }

  /** Whether a call that was queued for it may be forgotten. */
  hasLapsed(): boolean {
    return this.state === "dropped" || isAbandoned(this.loop.parent);
  }

  wake(): void {
    if (this.state !== "dropped") this.loop.advance(this);
  }

  /** Goes as far as it can. The loop calls this whenever something that it depends on has changed. */
  advance(): void {
    if (this.state === "deciding") this.askGuards();
    if (this.state === "passed" || this.state === "released") this.promote();
    if (this.state !== "dropped" && !this.isDone && this.loop.mayStartRows) this.buildRow();
  }

  drop(exit: Outcome): void {
    this.state = "dropped";
    this.finish(exit);
  }

  /** The failure of a guard that could have dropped an outer element. */
  failedEscape(): Doubt | undefined {
    for (const { cell, escapes } of this.loop.body.guards) {
      const fault = escapes ? doubtIn(demand(this.frame, cell)) : undefined;
      if (fault) return new Doubt(fault);
    }
    return undefined;
  }

  /** Guards start together, but decide in order. One that fails lets the element by. */
  private askGuards(): void {
    const { frame, loop } = this;
    const { guards } = loop.body;
    let undecided: Pending | undefined;
    this.mayStart = false;
    for (let index = this.passedGuards; index < guards.length; index++) {
      const { cell, isHeld } = guards[index]!;
      if (isHeld && (undecided || !loop.hasReached(this))) return this.await(undecided);
      const verdict = demand(frame, cell);
      if (verdict instanceof Pending) {
        undecided ??= verdict;
      } else if (verdict instanceof Interrupt && !(verdict instanceof Failure)) {
        if (undecided) return this.await(undecided);
        this.drop(verdict);
        return loop.noteDecided(this);
      } else if (!undecided) {
        this.passedGuards++;
      }
    }
    this.mayStart = true;
    if (undecided) return this.await(undecided);
    this.awaited = undefined;
    this.state = "passed";
    loop.noteDecided(this);
  }

  private promote(): void {
    const { frame, loop, changed } = this;
    const outer = loop.parent.fate;
    const isKept = !outer || outer.state === "kept";
    const state = isKept ? "kept" : "released";
    if (state === this.state || !loop.areRowsWanted || !loop.isSafe(this)) return;
    if (!isKept && !outer.isReleased && loop.plan.neededByGuards !== "rows") return;

    this.state = state;
    if (isKept && !isAbandoned(frame)) frame.run.startForced(frame, loop.body);
    this.changed = undefined;
    changed?.settle(undefined);
  }

  private buildRow(): void {
    const { frame, loop } = this;
    if (this.state === "deciding") {
      if (this.mayStart) demand(frame, loop.body.result);
      return;
    }
    // A wire that a guard may need does not hold its effects, or the guard would wait for itself.
    // If the guard has passed without reading it, `rowOf` would start them before the release:
    //
    //     alias rows <- list[] as x { force send … }
    //     alias ok <- y ? true : (rows[0].v || continue)     with `y` true, `send` has to wait
    if (this.state === "passed" && loop.body.guards.some(({ isHeld }) => isHeld)) {
      demand(frame, loop.body.result);
      return;
    }
    if (this.awaited?.isOpen) return;
    const row = rowOf(frame, loop.body);
    if (row instanceof Pending) this.await(row);
    else this.finish(row);
  }

  private await(pending: Pending | undefined): void {
    if (pending === undefined || pending === this.awaited) return;
    this.awaited = pending;
    pending.listen(this);
  }

  private finish(row: Outcome): void {
    this.row = row;
    if (!this.isDone) this.loop.noteDone();
    this.isDone = true;
  }
}
