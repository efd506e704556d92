import type { StandardMetadata } from "../../base/call-handle.js";
import { BridgeTimeoutError } from "../../base/errors.js";
import type { Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import type { Asker } from "../calls/batch-call.js";
import { demand } from "../cells.js";
import type { Frame, Need } from "../frame.js";
import {
  fail,
  Failure,
  Pending,
  STOPPED,
  waitingFor,
  type Hole,
  type Interrupt,
  type Outcome,
} from "../outcome.js";
import type { CallSite, Cell, WritePlan } from "../plan/model.js";
import type { Run } from "../run.js";
import { undoEach } from "./undo.js";

/** A write that was made, or may have been. */
export interface Made {
  frame: Frame;
  site: CallSite;
  isCertain: boolean;
}

/** The writes of one run. After a failure it lets no more start, waits for the others, and undoes. */
export class WriteLedger {
  /** What has stopped the run: a forced handle or, with an `undo`, a write that nothing recovered. */
  failure: Failure | undefined = undefined;
  /** The failed writes that no field of the result shows, each at the nearest place above its readers. */
  unshown: Hole[] = [];
  /** What kept a `force` from running, if no field shows that. */
  preventedForce: Failure | undefined = undefined;
  /** The run has failed, and a write of it may still be in effect. */
  isIncompletelyUndone = false;
  /** Some write was sent and did not succeed, which is how an undo of one call fails. */
  hasFailedWrite = false;
  /** Set in the run of an undo, which evaluates this in place of the bridge. */
  undoing: { frame: Frame; cell: Cell } | undefined = undefined;

  /** In the order in which they answered. Kept only if there is an `undo`. */
  private readonly made: Made[] = [];
  private inFlight = 0;
  private undone: Pending | undefined = undefined;

  constructor(
    private readonly run: Run,
    readonly plan: WritePlan,
  ) {}

  get isUndoing(): boolean {
    return this.undoing !== undefined;
  }

  /** `start` hands the write to its tool, which must not be called once the given need is cancelled. */
  send(frame: Frame, { site, input, need }: Asker, start: (need: Need) => Outcome): Outcome {
    if (this.isUndoing && site.write !== "undo") {
      return fail(
        `An undo cannot read "${site.tool}", which is a write that the operation did not make`,
        site.span,
      );
    }
    const outcome = start({ isCancelled: () => this.run.isStopped || need.isCancelled() });
    const wake = (answer: Outcome): void => {
      this.note(frame, site, input, answer);
      if (--this.inFlight === 0 && this.run.isStopped) this.run.wakeSoon();
    };
    this.inFlight++;
    if (outcome instanceof Pending) outcome.listen({ wake });
    else wake(outcome);
    return outcome;
  }

  stop(failure: Failure): Interrupt {
    if (!this.failure) {
      this.failure = failure.asOperand();
      this.run.wakeSoon();
    }
    return STOPPED;
  }

  /** The result of the bridge, once every write has been made. */
  withAllWrites(frame: Frame, result: Outcome): Outcome {
    const writes = this.plan.all && demand(frame, this.plan.all);
    const pending = waitingFor(waitingFor(undefined, result), writes);
    if (pending) return pending;
    const failures = [writes, this.preventedForce].filter((it) => it instanceof Failure);
    if (failures.length > 0) this.unshown = notShownIn(result, failures);
    return result;
  }

  /** What the run ends with, given what it would end with if it had no writes. */
  conclude(outcome: Outcome): Outcome {
    if (outcome instanceof Pending || !this.run.isStopped) return outcome;
    this.unshown = [];
    // The run is woken when there is news, so what it waits for here need never settle.
    if (this.inFlight > 0) return new Pending();
    if (this.plan.hasUndo && !this.isUndoing) {
      this.undone ??= this.undoAll();
      if (this.undone.isOpen) return this.undone;
    }
    return this.failure ?? outcome;
  }

  private undoAll(): Pending {
    const done = new Pending();
    void undoEach(this.run, this.made.toReversed()).then((isUndone) => {
      this.isIncompletelyUndone = !isUndone;
      done.settle(undefined);
    });
    return done;
  }

  private note(frame: Frame, site: CallSite, input: unknown, answer: Outcome): void {
    if (answer === STOPPED || !this.plan.hasUndo) return;
    const metadata: StandardMetadata | undefined = this.run.tools[site.toolIndex]!.bridge;
    if (!(answer instanceof Failure) && !metadata?.wasRefused?.(input, answer)) {
      this.made.push({ frame, site, isCertain: true });
      return;
    }
    this.hasFailedWrite = true;
    const refusal = answer instanceof Failure ? answer.fault.cause : answer;
    const isUnknown = refusal instanceof BridgeTimeoutError || metadata?.mayHaveWritten?.(refusal);
    if (isUnknown) this.made.push({ frame, site, isCertain: false });
  }
}

function notShownIn(result: Outcome, failures: Failure[]): Hole[] {
  const seen = new Map<unknown, Set<string>>();
  /** Each reader has its own copy of a fault, so they are told apart by what was thrown, or else by their row. */
  const isNew = ({ path, failure: { fault } }: Hole): boolean => {
    const origin = fault.cause ?? path.filter((key) => typeof key === "number").join();
    const messages = seen.get(origin) ?? new Set<string>();
    if (messages.has(fault.message)) return false;
    seen.set(origin, messages.add(fault.message));
    return true;
  };
  if (result instanceof Failure) result.allHoles().forEach(isNew);
  const data = result instanceof Failure ? result.partial : result;
  return failures
    .flatMap((failure) => failure.allHoles())
    .filter(isNew)
    .map(({ path, failure }) => ({ path: partIn(data, path), failure }));
}

/** As much of the path as leads to something in the data. */
function partIn(data: unknown, path: Key[]): Key[] {
  let value = data;
  const end = path.findIndex((key) => {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return true;
    value = (value as Fields)[key];
    return false;
  });
  return end < 0 ? path : path.slice(0, end);
}
