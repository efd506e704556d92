// One element of a concurrent loop. It asks its guards, and its loop tells it about its siblings.
import { demand } from "../cells.js";
import { Frame, isAbandoned, type Need } from "../frame.js";
import { hasNoResult, Pending, type Fault, type Listener, type Outcome } from "../outcome.js";
import type { Cell } from "../plan/model.js";
import { rowOf } from "../rows.js";
import type { ConcurrentLoop } from "./concurrent-loop.js";
import { undecidedBy, UndecidedRow } from "./unshown-failures.js";

/**
 * - `deciding`: its own guards have not all answered.
 * - `passed`: they let it by, but a sibling or an outer element may still drop it.
 * - `released`: fields may have effects. Short of `kept` only if an outer guard needs this row.
 * - `kept`: nothing can drop it, so its forced handles run.
 * - `dropped`: its work goes no further, and its failures are forgotten.
 */
type Phase = "deciding" | "passed" | "released" | "kept" | "dropped";

export class ElementState implements Listener, Need {
  phase: Phase = "deciding";
  /** Its row or its exit, once `isDone`. */
  row: Outcome = undefined;
  isDone = false;
  /** The failure of a guard that could have dropped an outer element. */
  failedEscape: UndecidedRow | undefined = undefined;

  /** What kept the first of its guards that failed from deciding. */
  private guardFault: Fault | undefined = undefined;
  /** It is let go when nothing is left to do, and with it the results of the element's calls. */
  private frame: Frame | undefined;
  /** How many guards have let it by. */
  private passedGuards = 0;
  /** No guard has dropped it or is held, so work without effects may start. */
  private mayStart = false;
  private awaited: Pending | undefined = undefined;
  /** Settled at the next change of phase. */
  private changed: Pending | undefined = undefined;

  constructor(
    private readonly loop: ConcurrentLoop,
    readonly index: number,
    element: unknown,
  ) {
    const { parent, body } = loop;
    this.frame = new Frame(parent.run, parent, element, index, body.slotCount);
    this.frame.state = this;
  }

  get isReleased(): boolean {
    return this.phase === "released" || this.phase === "kept";
  }

  /** Guards fail closed: if this is set, nothing is forced or written for the element. */
  get failedGuard(): Fault | undefined {
    return this.guardFault ?? this.loop.parent.state?.failedGuard;
  }

  /** For a loop with an outline, whose elements keep their frames. */
  demand(cell: Cell): Outcome {
    return demand(this.frame!, cell);
  }

  /** What an effect has to wait for, if anything. */
  barrier(): Pending | undefined {
    return this.isReleased ? undefined : this.nextChange();
  }

  nextChange(): Pending {
    return (this.changed ??= new Pending());
  }

  /** Whether a call that was queued for it may be forgotten. */
  isCancelled(): boolean {
    return this.phase === "dropped" || isAbandoned(this.loop.parent);
  }

  wake(): void {
    if (this.phase !== "dropped") this.loop.advance(this);
  }

  /** Goes as far as it can. The loop calls this whenever something that it depends on has changed. */
  advance(): void {
    const { frame } = this;
    if (!frame) return;
    if (this.phase === "deciding") this.askGuards(frame);
    if (this.phase === "passed" || this.phase === "released") this.promote(frame);
    if (this.phase !== "dropped" && !this.isDone && this.loop.mayStartRows) this.buildRow(frame);
    const isOver = this.isDone && this.phase === "kept" && !this.loop.plan.hasOutline;
    if (isOver) this.frame = this.awaited = undefined;
  }

  drop(exit: Outcome): void {
    this.phase = "dropped";
    this.frame = this.awaited = undefined;
    this.finish(exit);
  }

  /** Guards start together, but decide in order. One that fails lets the element by. */
  private askGuards(frame: Frame): void {
    const { loop } = this;
    const { guards } = loop.body;
    let undecided: Pending | undefined;
    this.mayStart = false;
    for (let index = this.passedGuards; index < guards.length; index++) {
      const { cell, isHeld, escapes } = guards[index]!;
      if (isHeld && (undecided || !loop.hasReached(this))) return this.await(undecided);
      const verdict = demand(frame, cell);
      if (verdict instanceof Pending) {
        undecided ??= verdict;
      } else if (hasNoResult(verdict)) {
        if (undecided) return this.await(undecided);
        this.drop(verdict);
        return loop.noteDecided(this);
      } else if (!undecided) {
        this.passedGuards++;
        const fault = undecidedBy(verdict);
        this.guardFault ??= fault;
        if (fault && escapes) this.failedEscape ??= new UndecidedRow(fault);
      }
    }
    this.mayStart = true;
    if (undecided) return this.await(undecided);
    this.awaited = undefined;
    this.phase = "passed";
    loop.noteDecided(this);
  }

  private promote(frame: Frame): void {
    const { loop, changed } = this;
    const outer = loop.parent.state;
    const isKept = !outer || outer.phase === "kept";
    const phase = isKept ? "kept" : "released";
    if (phase === this.phase || !loop.areRowsWanted || !loop.isSafe(this)) return;
    if (!isKept && !outer.isReleased && loop.plan.neededByGuards !== "rows") return;

    this.phase = phase;
    const forces = isKept && loop.body.hasForces && !this.failedGuard;
    if (forces && !isAbandoned(frame)) frame.run.startForced(frame, loop.body);
    this.changed = undefined;
    changed?.settle(undefined);
  }

  private buildRow(frame: Frame): void {
    const { loop } = this;
    if (this.phase === "deciding") {
      if (this.mayStart) demand(frame, loop.body.result);
      return;
    }
    // A wire that a guard may need has no barrier before its effects, or the guard would wait for itself.
    // If the guard has passed without reading it, `rowOf` would start them before the release:
    //
    //     alias rows <- list[] as x { force send … }
    //     alias ok <- y ? true : (rows[0].v || continue)     with `y` true, `send` has to wait
    if (this.phase === "passed" && loop.body.guards.some(({ isHeld }) => isHeld)) {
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
