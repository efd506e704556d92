import {
  BridgePanicError,
  BridgeRuntimeError,
  withDetails,
  type BridgeError,
} from "../base/errors.js";
import { describePlace, locate, type Span } from "../base/source.js";
import { observerFor, wantsSuccess, type Observer } from "../telemetry/observer.js";
import { rowOf } from "./body.js";
import { Forces } from "./forces.js";
import { newFrame, type Frame } from "./frame.js";
import { Pending, STOPPED } from "./outcome.js";
import type { Failure, Fault, Interrupt, Listener, Outcome } from "./outcome.js";
import type { Body, Plan } from "./plan/model.js";
import type { Request } from "./request.js";
import type { ResolvedTools } from "./tools.js";

/** Turns a run's outcome into the caller's answer, or throws. `STOPPED` is a halt or a failed `force`. */
export type Conclude<T> = (outcome: Outcome, run: Run) => T;

/** Bits beyond these would not fit a small integer, which is the only kind that is free. */
const SMALL_BITS = 30;

let lastBits = 0;
let lastBigInt = 0n;

/** `BigInt()` takes as long as a small bridge, and most runs go the way that the last one did. */
function toBigInt(bits: number): bigint {
  if (bits !== lastBits) lastBigInt = BigInt((lastBits = bits));
  return lastBigInt;
}

function withBits(id: bigint, bits: Set<number>): bigint {
  for (const bit of bits) id |= 1n << BigInt(bit);
  return id;
}

/** One execution of one bridge. */
export class Run {
  input: unknown = undefined;
  context: unknown = undefined;
  parent: unknown = undefined;
  /** Runs of a request share `memoize` caches only if this is the same. Each mutation has its own. */
  cacheScope: string | undefined = undefined;
  readonly observer: Observer | undefined;

  readonly frame: Frame;
  /** Nobody hears of a standard tool's call unless it fails. */
  readonly isQuiet: boolean;
  private forces: Forces | undefined = undefined;
  private hasBegun = false;
  private firstBranches = 0;
  private laterBranches: Set<number> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly plan: Plan,
    readonly tools: ResolvedTools,
  ) {
    this.observer = tools.length > 0 ? observerFor(request.logger, request.traceLog) : undefined;
    this.isQuiet = !this.observer || !wantsSuccess(this.observer);
    this.frame = newFrame(this, undefined, undefined, plan.body.slotCount);
  }

  /** Whether nothing more may start. */
  get isStopped(): boolean {
    return this.request.halted !== undefined || this.forces?.hasFailedAtOnce === true;
  }

  /** Gets as far as it can. If it gives a `Pending`, call it again when that has settled. */
  advance(): Outcome {
    try {
      return this.advanceBody();
    } catch (thrown) {
      this.request.crash(thrown);
      return STOPPED;
    }
  }

  private advanceBody(): Outcome {
    const { request, frame } = this;
    const { body } = this.plan;
    if (request.hasEnded()) return STOPPED;
    if (!this.hasBegun && !body.hasOnlyResult) this.startForced(frame, body);
    this.hasBegun = true;

    const outcome = this.isStopped ? STOPPED : rowOf(frame, body);
    if (outcome instanceof Pending) return outcome;
    if (request.hasEnded()) return STOPPED;
    const { forces } = this;
    return forces ? (forces.pending ?? (forces.failure ? STOPPED : outcome)) : outcome;
  }

  startForced(frame: Frame, body: Body): void {
    if (body.forced.length + body.detached.length === 0) return;
    (this.forces ??= new Forces()).start(frame, body);
  }

  /** Why it gave no value, short of a halt. A failed `force` leaves nothing of the result. */
  failureBehind(interrupt: Interrupt): Failure {
    return interrupt === STOPPED ? this.forces!.failure! : (interrupt as Failure);
  }

  /** Returns a promise only if a call had to be waited for. */
  execute<T>(conclude: Conclude<T>): T | Promise<T> {
    const outcome = this.advance();
    return outcome instanceof Pending
      ? answerWhenDone(this, outcome, conclude)
      : conclude(outcome, this);
  }

  take(branch: number): void {
    if (branch < SMALL_BITS) this.firstBranches |= 1 << branch;
    else (this.laterBranches ??= new Set()).add(branch);
  }

  get executionTraceId(): bigint {
    const id = toBigInt(this.firstBranches);
    return this.laterBranches ? withBits(id, this.laterBranches) : id;
  }

  /** Logs a warning, once per place and request. */
  warn(message: string, span: Span): void {
    const { request } = this;
    const key = `${span.source}:${span.start}`;
    if (!request.logger || request.warned?.has(key)) return;
    (request.warned ??= new Set()).add(key);
    request.logger.warn({ place: this.describePlace(span) }, message);
  }

  describePlace(span: Span = this.plan.span): string {
    const source = this.plan.sources[span.source]!;
    return describePlace(source.filename, locate(source, span));
  }

  panic(message: string, span: Span): Interrupt {
    return this.request.halt(this.located(new BridgePanicError(message), span));
  }

  errorFor({ message, cause, span, origin, extensions }: Fault): BridgeRuntimeError {
    const options = origin === "tool" || cause !== undefined ? { cause } : undefined;
    const error = new BridgeRuntimeError(message, options);
    if (extensions) error.extensions = extensions;
    return this.withProgress(this.located(error, span));
  }

  /** The error of a run that did not give a value. */
  errorOf(interrupt: Interrupt): BridgeError {
    if (this.request.halted) return this.withProgress(this.request.halted);
    return this.errorFor(this.failureBehind(interrupt).fault);
  }

  /** Adds what the request did before the error. */
  private withProgress<T extends BridgeError>(error: T): T {
    if (error.bridgeSource === undefined) this.located(error, undefined);
    return withDetails(error, {
      traces: this.request.traces,
      executionTraceId: this.executionTraceId,
    });
  }

  private located<T extends BridgeError>(error: T, span: Span | undefined): T {
    const source = this.plan.sources[(span ?? this.plan.span).source]!;
    return withDetails(error, {
      bridgeLoc: span && locate(source, span),
      bridgeSource: source.text,
      bridgeFilename: source.filename,
    });
  }
}

function answerWhenDone<T>(run: Run, pending: Pending, conclude: Conclude<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const done = (outcome: Outcome): void => {
      try {
        resolve(conclude(outcome, run));
      } catch (error) {
        reject(error);
      }
    };
    awaitRun(run, pending, { wake: done });
  });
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
