import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { currentOf, Failure, Pending, type Listener, type Outcome } from "./outcome.js";
import type { Body } from "./plan/model.js";

/**
 * The forced handles of a run, from all its scopes. Each starts only when its element is kept, so
 * its failure is the run's, and no `catch` or loop on the way has a say in it.
 */
export class Forces implements Listener {
  /** One failed without waiting for a call, so nothing more may start. */
  hasFailedAtOnce = false;
  private readonly outcomes: Outcome[] = [];
  private open = 0;
  private allSettled: Pending | undefined = undefined;

  start(frame: Frame, { forced, detached }: Body): void {
    for (const cell of forced) {
      const outcome = demand(frame, cell);
      if (outcome instanceof Failure) {
        this.outcomes.push(outcome);
        this.hasFailedAtOnce = true;
        return;
      }
      if (outcome instanceof Pending) {
        this.outcomes.push(outcome);
        this.open++;
        outcome.listen(this);
      }
    }
    for (const cell of detached) demand(frame, cell);
  }

  wake(): void {
    const { allSettled } = this;
    if (--this.open > 0) return;
    this.allSettled = undefined;
    allSettled?.settle(undefined);
  }

  /** What the run still has to wait for, if anything. */
  get pending(): Pending | undefined {
    return this.open > 0 ? (this.allSettled ??= new Pending()) : undefined;
  }

  /** The first to have been started of those that failed. */
  get failure(): Failure | undefined {
    const outcomes = this.outcomes.map(currentOf);
    return outcomes.find((it) => it instanceof Failure)?.asOperand();
  }
}
