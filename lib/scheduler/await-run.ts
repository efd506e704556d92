// Takes a run to its end, for a caller that wants a promise or for one that listens.
import { Pending, type Listener, type Outcome } from "./outcome.js";
import type { Run } from "./run.js";

/** Turns a run's outcome into the caller's answer, or throws. `STOPPED` is a halt or a failed `force`. */
export type Conclude<T> = (outcome: Outcome, run: Run) => T;

/** Returns a promise only if a call had to be waited for. */
export function answerOf<T>(run: Run, conclude: Conclude<T>): T | Promise<T> {
  const outcome = run.advance();
  return outcome instanceof Pending
    ? answerWhenDone(run, outcome, conclude)
    : conclude(outcome, run);
}

/** May throw, if the run fails at once. */
export function promiseOf<T>(run: Run, conclude: Conclude<T>): Promise<T> {
  const outcome = run.advance();
  return outcome instanceof Pending
    ? answerWhenDone(run, outcome, conclude)
    : Promise.resolve(conclude(outcome, run));
}

function answerWhenDone<T>(run: Run, pending: Pending, conclude: Conclude<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    awaitRun(run, pending, new Answer(run, conclude, resolve, reject));
  });
}

class Answer<T> implements Listener {
  constructor(
    private readonly run: Run,
    private readonly conclude: Conclude<T>,
    private readonly resolve: (answer: T) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  wake(outcome: Outcome): void {
    try {
      this.resolve(this.conclude(outcome, this.run));
    } catch (error) {
      this.reject(error);
    }
  }
}

/** Tells `listener` the run's outcome, once. A halt does so too, whatever the run is waiting for. */
export function awaitRun(run: Run, pending: Pending, listener: Listener): void {
  const waiter = new RunWaiter(run, listener);
  pending.listen(waiter);
  run.request.onHalt(waiter);
}

class RunWaiter implements Listener {
  private isDone = false;

  constructor(
    private readonly run: Run,
    private readonly listener: Listener,
  ) {}

  wake(): void {
    if (this.isDone) return;
    const outcome = this.run.advance();
    if (outcome instanceof Pending) return outcome.listen(this);
    this.isDone = true;
    this.listener.wake(outcome);
  }
}
