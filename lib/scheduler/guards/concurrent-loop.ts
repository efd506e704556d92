import { isAbandoned, type Frame } from "../frame.js";
import { Pending, STOPPED, type Listener, type Outcome } from "../outcome.js";
import type { Body, Loop } from "../plan/model.js";
import { collect, endsLoop, leavesLoop } from "../rows.js";
import { ElementState } from "./element-state.js";

/** Stands for a row in an outline. */
const A_ROW = Object.freeze({});

/**
 * A loop whose elements run concurrently. It knows how they bear on each other, and tells each
 * element when to look again. It keeps counts and a cursor, so the work is in line with the list.
 */
export class ConcurrentLoop implements Listener {
  readonly body: Body;
  readonly rows = new Pending();
  /** The list that `rows` will be, but with nothing in its rows. It is known once the guards are. */
  readonly outline = new Pending();
  /** A `continue 2` that needs no call is looked for before any row makes one. */
  mayStartRows: boolean;
  /** Until someone waits for the rows, an effect in them would race with the answer. */
  areRowsWanted: boolean;

  readonly elements: ElementState[] = [];
  /** How many elements count. A `break` lowers it. */
  private length: number;
  /** All the elements before this one have been decided. */
  private frontier = 0;
  private openRows = 0;
  /** Whose turn it is to look again. A list, since recursion would go as deep as the list is long. */
  private readonly due: ElementState[] = [];
  private isBusy = false;

  constructor(
    readonly parent: Frame,
    readonly plan: Loop,
    private readonly list: readonly unknown[],
  ) {
    this.body = plan.body;
    this.length = list.length;
    this.mayStartRows = !this.body.mayEscape;
    this.areRowsWanted = !plan.hasOutline;
  }

  start(): this {
    const { elements, list } = this;
    this.isBusy = true;
    while (elements.length < this.length) {
      const element = new ElementState(this, elements.length, list[elements.length]);
      elements.push(element);
      this.openRows++;
      this.parent.run.request.openElementCount++;
      element.advance();
      this.advanceDue();
    }
    if (!this.mayStartRows) {
      this.mayStartRows = true;
      this.makeAllDue();
    }
    this.watchOuter();
    this.isBusy = false;
    this.advance(undefined);
    return this;
  }

  wantRows(): void {
    this.areRowsWanted = true;
    this.makeAllDue();
    this.advance(undefined);
  }

  /** The phase of the element around this loop has changed. */
  wake(): void {
    this.makeAllDue();
    this.watchOuter();
    this.advance(undefined);
  }

  advance(element: ElementState | undefined): void {
    if (this.isBusy && element) this.due.push(element);
    if (this.isBusy) return;
    this.isBusy = true;
    if (isAbandoned(this.parent)) this.stop();
    element?.advance();
    this.advanceDue();
    this.isBusy = false;
    // Only now, so that every forced call has started before anyone learns that the loop has ended.
    this.settle();
  }

  /** Whether going through the lists in order would have come to this element. */
  hasReached({ index }: ElementState): boolean {
    const { mayBreak, mayEscape } = this.body;
    if ((mayBreak || mayEscape) && this.frontier < index) return false;
    // A guard that needs this loop has been reached itself, or the loop would not have started.
    return this.plan.neededByGuards !== "nothing" || (this.parent.state?.isReleased ?? true);
  }

  /** Whether no sibling can drop this element any more. */
  isSafe({ index }: ElementState): boolean {
    if (this.body.mayEscape) return this.frontier === this.length;
    return !this.body.mayBreak || this.frontier > index;
  }

  noteDone(): void {
    this.openRows--;
    this.parent.run.request.openElementCount--;
  }

  noteDecided(decided: ElementState): void {
    const { elements, body } = this;
    if (decided.phase === "dropped" && endsLoop(decided.row, body)) this.endAt(decided.index);
    if (decided.index !== this.frontier) return;

    while (this.frontier < elements.length && elements[this.frontier]!.phase !== "deciding") {
      this.frontier++;
      const next = elements[this.frontier];
      if (next && (body.mayBreak || body.mayEscape)) this.due.push(next);
    }
    if (!body.mayEscape || this.frontier < this.length) return;
    const last = elements[this.length - 1]!;
    if (last.phase === "dropped" && leavesLoop(last.row, body)) this.dropAll(last.row);
    else this.makeAllDue();
  }

  /** Whether or not this element is reached, none after it is in the result. */
  private endAt(index: number): void {
    this.length = index + 1;
    for (const element of this.elements.splice(index + 1)) element.drop(undefined);
  }

  private dropAll(exit: Outcome): void {
    for (const element of this.elements) element.drop(exit);
  }

  private stop(): void {
    this.dropAll(STOPPED);
    this.frontier = this.length;
  }

  private makeAllDue(): void {
    for (const element of this.elements) this.due.push(element);
  }

  private advanceDue(): void {
    const { due } = this;
    if (due.length === 0) return;
    for (let index = 0; index < due.length; index++) due[index]!.advance();
    due.length = 0;
  }

  private watchOuter(): void {
    const outer = this.parent.state;
    if (outer && outer.phase !== "kept" && this.plan.tracksElements) {
      outer.nextChange().listen(this);
    }
  }

  private settle(): void {
    const { elements, body, outline, rows } = this;
    if (this.frontier < this.length) return;
    if (this.plan.hasOutline && outline.isOpen) outline.settle(this.outlineOf(elements));
    if (this.openRows > 0 || !rows.isOpen) return;
    const outcomes = elements.map((element) => element.row);
    rows.settle(collect(outcomes, body));
  }

  private outlineOf(elements: ElementState[]): Outcome {
    const outcomes = elements.map((element) => {
      return element.phase === "dropped" ? element.row : (element.failedEscape ?? A_ROW);
    });
    return collect(outcomes, this.body);
  }
}
