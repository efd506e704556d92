import type { Span } from "../../base/source.js";
import { demand } from "../cells.js";
import type { Frame } from "../frame.js";
import { Failure, Pending, type Listener } from "../outcome.js";
import type { Body } from "../plan/model.js";
import type { WriteLedger } from "../writes/ledger.js";

/**
 * The forced handles of a run, from all its scopes. Each starts only when its element is kept, so
 * its failure is the run's, and no `catch` or loop on the way has a say in it.
 */
export class Forces implements Listener {
  /**
   * Those that have had to wait, in the order in which they were started, each after the place of
   * its `force`. A place is not repeated, which halves the list of a long loop:
   *
   *     [place of `force a`, a1, a2, a3, place of `force b`, b1]
   */
  private readonly awaited: (Span | Pending)[] = [];
  private lastPlace: Span | undefined = undefined;
  /** Set when one fails without waiting for a call. Failures that come later do not count. */
  private finalFailure: Failure | undefined = undefined;
  private open = 0;
  private allSettled: Pending | undefined = undefined;

  /** If so, nothing more may start. */
  get hasFailedAtOnce(): boolean {
    return this.finalFailure !== undefined;
  }

  start(frame: Frame, { forced, detached }: Body): void {
    const { writes } = frame.run;
    for (const { cell, span, mayWait } of forced) {
      // Of two writes that wait for one turn, the detached one is written first.
      if (writes && mayWait) for (const other of detached) demand(frame, other);
      const outcome = demand(frame, cell);
      if (outcome instanceof Failure) {
        this.finalFailure = this.failure ?? outcome.wholeAt(span);
        writes?.stop(this.finalFailure);
        return;
      }
      if (outcome instanceof Pending) {
        if (span !== this.lastPlace) this.awaited.push(span);
        this.lastPlace = span;
        this.awaited.push(outcome);
        this.open++;
        if (writes) outcome.listen(stoppingWrites(writes, span));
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
    if (this.finalFailure) return this.finalFailure;
    let place: Span;
    for (const entry of this.awaited) {
      if (!(entry instanceof Pending)) place = entry;
      else if (entry.current instanceof Failure) return entry.current.wholeAt(place!);
    }
    return undefined;
  }
}

function stoppingWrites(writes: WriteLedger, place: Span): Listener {
  return {
    wake(outcome): void {
      if (outcome instanceof Failure) writes.stop(outcome.wholeAt(place));
    },
  };
}
