import { BridgePanicError, located, type BridgeError } from "../base/errors.js";
import type { ResponseParts } from "../base/response-parts.js";
import { describeSpan, type Span } from "../base/source.js";
import { observerFor, wantsSuccess, writeHeldLines, type Observer } from "../telemetry/observer.js";
import type { Call } from "./calls/call.js";
import type { CallTally } from "./calls/tally.js";
import { demand } from "./cells.js";
import { Frame } from "./frame.js";
import { Forces } from "./guards/forces.js";
import {
  Failure,
  Interrupt,
  Pending,
  STOPPED,
  type Hole,
  type Listener,
  type Outcome,
} from "./outcome.js";
import type { Body, Plan } from "./plan/model.js";
import type { RequestState } from "./request-state.js";
import { Responses } from "./responses.js";
import { rowOf } from "./rows.js";
import type { ResolvedTools } from "./tools.js";
import { WriteLedger } from "./writes/ledger.js";

/** Bits beyond these would not fit a small integer, which is the only kind that is free. */
const SMALL_BITS = 30;

let lastBits = 0;
let lastBigInt = 0n;

/** `BigInt()` takes as long as a small bridge, and most runs go the way that the last one did. */
function cachedBigInt(bits: number): bigint {
  if (bits !== lastBits) lastBigInt = BigInt((lastBits = bits));
  return lastBigInt;
}

function withBits(id: bigint, bits: Set<number>): bigint {
  for (const bit of bits) id |= 1n << BigInt(bit);
  return id;
}

export interface RunListener {
  runEnded(run: Run): void;
}

/** One execution of one bridge. Set what it reads, call `start`, and read how it ended. */
export class Run implements Listener {
  input: unknown = undefined;
  context: unknown = undefined;
  parent: unknown = undefined;
  /** Runs of a request share `memoize` caches only if this is the same. Each mutation has its own. */
  cacheScope: string | undefined = undefined;
  /** Set in one part of a query with `@defer`, together with the response keys of its field. */
  tally: CallTally | undefined = undefined;
  fieldPath = "";
  /** Hears of its end, once. */
  listener: RunListener | undefined = undefined;

  private hasEnded = false;
  /** What it has ended with. */
  private outcome: Outcome = undefined;

  /** Its calls that have no timer yet. */
  untimedCalls: Call[] | undefined = undefined;
  readonly writes: WriteLedger | undefined;
  readonly observer: Observer | undefined;
  private readonly frame: Frame;
  /** Nobody hears of a standard tool's call unless it fails. */
  readonly isQuiet: boolean;
  private forces: Forces | undefined = undefined;
  private responses: Responses | undefined = undefined;
  private hasBegun = false;
  private firstBranches = 0;
  private laterBranches: Set<number> | undefined = undefined;

  constructor(
    readonly request: RequestState,
    readonly plan: Plan,
    readonly tools: ResolvedTools,
  ) {
    this.writes = plan.writes && new WriteLedger(this, plan.writes);
    const { logger, traceLog, host } = request;
    this.observer = tools.length > 0 ? observerFor(logger, traceLog, host.instruments) : undefined;
    this.isQuiet = !this.observer || !wantsSuccess(this.observer);
    this.frame = new Frame(this, undefined, undefined, 0, plan.body.slotCount);
    plan.watcher?.onRun(this);
  }

  /** Whether nothing more may start. */
  get isStopped(): boolean {
    const { request, forces, writes } = this;
    return (
      request.halted !== undefined ||
      forces?.hasFailedAtOnce === true ||
      writes?.failure !== undefined
    );
  }

  /** It has ended with all of its `data`. If not, the request was halted or it has a `failure`. */
  get hasSucceeded(): boolean {
    return !(this.outcome instanceof Interrupt);
  }

  get data(): unknown {
    return this.outcome;
  }

  get failure(): Failure | undefined {
    return this.outcome instanceof Failure ? this.outcome : undefined;
  }

  /** Its failed fields, and the failed writes that no field shows. */
  get holes(): Hole[] {
    return [...(this.failure?.allHoles() ?? []), ...(this.writes?.unshown ?? [])];
  }

  /** A `force` has failed, or a write with an `undo`, which leaves nothing of the result. */
  get hasFailedWhole(): boolean {
    return (this.writes?.failure ?? this.forces?.failure) !== undefined;
  }

  /** Whether a handle of `std.response` has run. */
  get hasResponses(): boolean {
    return this.responses !== undefined;
  }

  /** What those have set, for a run that has ended. Nothing, unless it has a result to show. */
  responseParts(): ResponseParts | undefined {
    if (!this.responses || this.hasFailedWhole || this.request.halted) return undefined;
    return this.hasSucceeded || this.failure?.holes ? this.responses.parts() : undefined;
  }

  /** Gets as far as it can without waiting, and says whether it has ended. */
  start(): boolean {
    this.wake();
    if (!this.hasEnded) this.request.onHalt(this);
    return this.hasEnded;
  }

  wake(): void {
    if (this.hasEnded) return;
    const outcome = this.writes ? this.writes.conclude(this.advance()) : this.advance();
    if (outcome instanceof Pending) return outcome.listen(this);
    this.hasEnded = true;
    this.outcome = outcome;
    if (this.responses && this.request.traceLog) {
      this.responses.hideCookiesIn(this.request.traceLog);
    }
    this.logHeldFailures();
    this.listener?.runEnded(this);
  }

  /** Only its end tells which failures it has recovered from. */
  logHeldFailures(): void {
    if (!this.observer?.heldLines || !this.hasEnded) return;
    const faults = this.holes.map(({ failure }) => failure.fault);
    writeHeldLines(this.observer, this.hasSucceeded || this.failure ? faults : undefined);
  }

  /** For news that comes in the middle of a step, where nothing may settle. */
  wakeSoon(): void {
    queueMicrotask(() => this.wake());
  }

  private advance(): Outcome {
    const { request } = this;
    try {
      const outcome = this.advanceBody();
      if (!request.halted) return outcome;
    } catch (thrown) {
      request.crash(thrown);
    }
    // The halt is about to stop the calls in flight, and the error's traces must show them.
    // It then wakes every run, so what is waited for here need never settle.
    return request.isStoppingCalls && request.newestCall ? new Pending() : STOPPED;
  }

  private advanceBody(): Outcome {
    const { request, writes } = this;
    if (request.hasEnded()) return STOPPED;
    const outcome = writes?.undoing
      ? demand(writes.undoing.frame, writes.undoing.cell)
      : this.result();
    if (writes?.failure) return writes.failure;
    if (outcome instanceof Pending) return outcome;
    if (request.hasEnded()) return STOPPED;
    return this.forces?.pending ?? this.forces?.failure ?? outcome;
  }

  private result(): Outcome {
    const { frame, writes } = this;
    const { body } = this.plan;
    if (!this.hasBegun) this.startForced(frame, body);
    this.hasBegun = true;
    if (this.isStopped) return STOPPED;
    let row = rowOf(frame, body);
    if (this.responses) row = this.responses.after(row);
    return writes ? writes.withAllWrites(frame, row) : row;
  }

  startForced(frame: Frame, body: Body): void {
    if (!body.hasForces) return;
    (this.forces ??= new Forces()).start(frame, body);
    if (body.responses.length === 0 || this.isStopped) return;
    (this.responses ??= new Responses()).start(frame, body.responses);
  }

  take(branch: number): void {
    if (branch < SMALL_BITS) this.firstBranches |= 1 << branch;
    else (this.laterBranches ??= new Set()).add(branch);
  }

  get executionTraceId(): bigint {
    const id = cachedBigInt(this.firstBranches);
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
    return describeSpan(this.plan.document.sources, span);
  }

  panic(message: string, span: Span, code?: BridgePanicError["code"]): Interrupt {
    const error = new BridgePanicError(message);
    if (code) error.code = code;
    return this.request.halt(this.located(error, span));
  }

  /** Without a span, the error gets only the file of the bridge. */
  located<T extends BridgeError>(error: T, span: Span | undefined): T {
    const { source } = span ?? this.plan.span;
    return located(error, this.plan.document.sources[source]!, span);
  }
}

/** Starts a run, and gives what `conclude` makes of its end: as a promise only if it has to wait. */
export function runToEnd<T>(run: Run, conclude: (run: Run) => T): T | Promise<T> {
  return run.start() ? conclude(run) : whenEnded(run, conclude);
}

function whenEnded<T>(run: Run, conclude: (run: Run) => T): Promise<T> {
  return new Promise((resolve, reject) => {
    run.listener = {
      runEnded(): void {
        try {
          resolve(conclude(run));
        } catch (error) {
          reject(error);
        }
      },
    };
  });
}
