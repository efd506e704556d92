import {
  BridgePanicError,
  BridgeRuntimeError,
  withDetails,
  type BridgeError,
} from "../base/errors.js";
import { describePlace, locate, type Span } from "../base/source.js";
import { observerFor, type Observer } from "../telemetry/observer.js";
import { runBody } from "./body.js";
import { newFrame, type Frame } from "./frame.js";
import { failureOfRun, Pending, STOPPED } from "./outcome.js";
import type { Exit, Fault, Interrupt, Listener, Outcome } from "./outcome.js";
import type { Plan } from "./plan/model.js";
import type { Request } from "./request.js";
import type { ResolvedTools } from "./tools.js";

/** Turns a run's outcome into the caller's answer, or throws. An `Exit` is a halt or a failed `force`. */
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
  private firstBranches = 0;
  private laterBranches: Set<number> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly plan: Plan,
    readonly tools: ResolvedTools,
  ) {
    this.observer = tools.length > 0 ? observerFor(request.logger, request.traceLog) : undefined;
    this.frame = newFrame(this, undefined, undefined, plan.body.slotCount);
  }

  /** Gets as far as it can. If it gives a `Pending`, call it again when that has settled. */
  advance(): Outcome {
    const { request } = this;
    const outcome = request.hasEnded() ? STOPPED : runBody(this.frame, this.plan.body);
    return outcome instanceof Pending || !request.hasEnded() ? outcome : STOPPED;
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

  panic(message: string, span: Span): Exit {
    return this.request.halt(this.located(new BridgePanicError(message), span));
  }

  errorFor({ message, cause, span, origin }: Fault): BridgeRuntimeError {
    const options = origin === "tool" || cause !== undefined ? { cause } : undefined;
    return this.withProgress(this.located(new BridgeRuntimeError(message, options), span));
  }

  /** The error of a run that did not give a value. */
  errorOf(interrupt: Interrupt): BridgeError {
    if (this.request.halted) return this.withProgress(this.request.halted);
    return this.errorFor(failureOfRun(interrupt).fault);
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
    const listener: Listener = {
      wake: () => {
        const outcome = run.advance();
        if (outcome instanceof Pending) return outcome.listen(listener);
        try {
          resolve(conclude(outcome, run));
        } catch (error) {
          reject(error);
        }
      },
    };
    pending.listen(listener);
  });
}
