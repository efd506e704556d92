import { isAbandoned, type Frame } from "./frame.js";
import { Pending, STOPPED, type Listener, type Outcome } from "./outcome.js";

/** A loop whose parts do not bear on each other, so it only counts those that it waits for. */
export abstract class CountedLoop implements Listener {
  protected readonly result = new Pending();
  /** How many parts are waiting, and one more until the last has been started. */
  private open = 1;

  constructor(protected readonly parent: Frame) {}

  /** The loop's outcome, once every part has its own. */
  protected abstract join(): Outcome;

  /** It has to count down. */
  abstract wake(outcome: Outcome, index: number): void;

  protected await(part: Pending, index?: number): void {
    this.open++;
    part.listen(this, index);
  }

  protected countDown(): void {
    const { result } = this;
    if (!result.isOpen) return;
    if (isAbandoned(this.parent)) result.settle(STOPPED);
    else if (--this.open === 0) result.settle(this.join());
  }
}
