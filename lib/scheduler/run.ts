import { BridgePanicError } from "../base/errors.js";
import { describePlace, locate, type Span } from "../base/source.js";
import { observerFor, wantsSuccess, type Observer } from "../telemetry/observer.js";
import { rowOf } from "./body.js";
import type { Need } from "./calls/need.js";
import { Forces } from "./forces.js";
import { Frame } from "./frame.js";
import { Pending, STOPPED } from "./outcome.js";
import type { Failure, Interrupt, Outcome } from "./outcome.js";
import type { Body, Plan } from "./plan/model.js";
import type { Request } from "./request.js";
import { located } from "./run-errors.js";
import type { ResolvedTools } from "./tools.js";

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
export class Run implements Need {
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
    this.frame = new Frame(this, undefined, undefined, plan.body.slotCount);
  }

  /** Whether nothing more may start. */
  get isStopped(): boolean {
    return this.request.halted !== undefined || this.forces?.hasFailedAtOnce === true;
  }

  /** Whether a call that was queued for one of its elements may be forgotten. */
  hasLapsed(): boolean {
    return this.isStopped;
  }

  /** Gets as far as it can. If it gives a `Pending`, call it again when that has settled. */
  advance(): Outcome {
    const { request } = this;
    try {
      const outcome = this.advanceBody();
      if (!request.halted) return outcome;
    } catch (thrown) {
      request.crash(thrown);
    }
    // The halt is about to stop the calls in flight, and the error's traces must show them.
    // It then wakes every run, so what is waited for here need never settle.
    return request.newestCall ? new Pending() : STOPPED;
  }

  private advanceBody(): Outcome {
    const { request, frame } = this;
    const { body } = this.plan;
    if (request.hasEnded()) return STOPPED;
    if (!this.hasBegun) this.startForced(frame, body);
    this.hasBegun = true;

    const outcome = this.isStopped ? STOPPED : rowOf(frame, body);
    if (outcome instanceof Pending) return outcome;
    if (request.hasEnded()) return STOPPED;
    const { forces } = this;
    return forces ? (forces.pending ?? (forces.failure ? STOPPED : outcome)) : outcome;
  }

  startForced(frame: Frame, body: Body): void {
    if (body.hasForces) (this.forces ??= new Forces()).start(frame, body);
  }

  /** Why it gave no value, short of a halt. A failed `force` leaves nothing of the result. */
  failureBehind(interrupt: Interrupt): Failure {
    return interrupt === STOPPED ? this.forces!.failure! : (interrupt as Failure);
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
    if (!request.logger || request.tables.warned?.has(key)) return;
    (request.tables.warned ??= new Set()).add(key);
    request.logger.warn({ place: this.describePlace(span) }, message);
  }

  describePlace(span: Span = this.plan.span): string {
    const source = this.plan.sources[span.source]!;
    return describePlace(source.filename, locate(source, span));
  }

  panic(message: string, span: Span): Interrupt {
    return this.request.halt(located(new BridgePanicError(message), this.plan, span));
  }
}
