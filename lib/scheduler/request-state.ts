import { Cancellation, type CancelListener } from "../base/cancellation.js";
import { BridgeAbortError, BridgePanicError, type BridgeError } from "../base/errors.js";
import type { ResponseParts } from "../base/response-parts.js";
import type { Logger, ToolFn } from "../base/tool-types.js";
import type { ToolTrace } from "../base/trace-types.js";
import { messageOf } from "../base/values.js";
import { safeLogger } from "../telemetry/logger.js";
import { traceLogFor, type TraceLog } from "../telemetry/trace-log.js";
import type { Call } from "./calls/call.js";
import type { ToolQueue } from "./calls/concurrency.js";
import type { Entry } from "./calls/input-cache.js";
import { limitsOf, type EngineOptions, type Limits } from "./options.js";
import { STOPPED, type Interrupt, type Listener } from "./outcome.js";
import { NO_HOST, type RequestHost } from "./request-host.js";

/** What a request looks up. Each is made on first use. */
class Tables {
  caches: Map<string, Entry> | undefined = undefined;
  /** The batch queues, by tool and then by what the calls of a bulk tool have in common. */
  batches: Map<ToolFn, Entry> | undefined = undefined;
  /** The places that have been warned about. */
  warned: Set<string> | undefined = undefined;
  queues: Map<ToolFn, ToolQueue> | undefined = undefined;
}

/** What the bridges of one request share. `executeBridge` runs one; a GraphQL query may run many. */
export class RequestState implements CancelListener {
  logger: Required<Logger> | undefined;
  host: RequestHost = NO_HOST;
  readonly traceLog: TraceLog | undefined;
  readonly tracesUtilities: boolean;
  readonly limits: Limits;

  /** The panic or abort that ended the request. */
  halted: BridgeError | undefined = undefined;
  /** It has been halted, and has yet to stop the calls in flight. */
  isStoppingCalls = false;
  callCount = 0;
  elementCount = 0;
  /** The elements that have a frame, and no row yet. */
  openElementCount = 0;
  /** The calls of other tools than the standard utilities. */
  ownCallCount = 0;
  /** Once its time is up, what each call fails with that would have to be waited for. */
  expiry: Error | undefined = undefined;
  /** If set, it gathers the signals of its calls, whose results may be streams that outlive them. */
  lastingCalls: Cancellation[] | undefined = undefined;
  /** The HTTP requests that were sent, and the calls of other tools that are not `sync`. */
  upstreamCount = 0;
  /** Some bridge of a GraphQL request has had a plan that `readsCaller`. */
  hasReadCaller = false;
  /** The head of the list of calls in flight. */
  newestCall: Call | undefined = undefined;
  /** Work that goes on by itself with no call in flight: an open batch, a turn, a deferred cell. */
  queuedCount = 0;
  /** What `std.response` has set in the fields that succeeded. It is there once the answer is. */
  response: ResponseParts | undefined = undefined;

  /** For the request of an undo, the one that it takes back. */
  private undone: RequestState | undefined = undefined;
  private madeTables: Tables | undefined = undefined;
  // Whoever waits for a run. Most requests have one, and need no array.
  private firstWaiter: Listener | undefined = undefined;
  private laterWaiters: Listener[] | undefined = undefined;

  constructor(
    options: EngineOptions,
    readonly signal: AbortSignal | Cancellation | undefined,
  ) {
    if (signal && !(signal instanceof Cancellation)) checkSignal(signal);
    this.logger = options.logger && safeLogger(options.logger);
    this.traceLog = options.trace && traceLogFor(options.trace);
    this.tracesUtilities = options.traceUtilities !== false;
    this.limits = limitsOf(options);
  }

  /** Made on first use, since most requests need none of them. */
  get tables(): Tables {
    return (this.madeTables ??= new Tables());
  }

  /** Whether it has calls in flight, or is about to start some. */
  get isBusy(): boolean {
    return this.newestCall !== undefined || this.queuedCount > 0;
  }

  get traces(): ToolTrace[] {
    return this.traceLog ? this.traceLog.traces : [];
  }

  /** We listen to the caller's signal only while calls are in flight, so this looks at it too. */
  hasEnded(): boolean {
    if (this.signal?.aborted) this.cancelled(this.signal.reason);
    return this.halted !== undefined;
  }

  cancelled(cause: unknown): void {
    if (!this.halted) this.halt(new BridgeAbortError(undefined, { cause }));
  }

  countUpstreamRequest(): void {
    (this.undone ?? this).upstreamCount++;
    this.host.onUpstreamRequest?.();
  }

  onHalt(waiter: Listener): void {
    if (this.firstWaiter === undefined) this.firstWaiter = waiter;
    else (this.laterWaiters ??= []).push(waiter);
  }

  /** Stops every call in flight, and ends every run. */
  halt(error: BridgeError): Interrupt {
    if (!this.halted) {
      this.halted = error;
      this.isStoppingCalls = true;
      // Not at once: a panic comes in the middle of a step, where nothing may settle.
      queueMicrotask(() => {
        this.endCalls((call) => call.stop(error));
        this.isStoppingCalls = false;
        this.firstWaiter?.wake(STOPPED);
        for (const waiter of this.laterWaiters ?? []) waiter.wake(STOPPED);
      });
    }
    return STOPPED;
  }

  /** Unlike a halt, this leaves each run what it has. */
  expire(error: Error): void {
    this.expiry = error;
    this.endCalls((call) => call.failNow(error));
  }

  private endCalls(end: (call: Call) => void): void {
    // Listed first, since ending one takes it out of the chain, and may end or start others.
    const calls: Call[] = [];
    for (let call = this.newestCall; call; call = call.older) calls.push(call);
    for (const call of calls) {
      if (call.isInFlight && !call.outlivesHalt) this.enter(() => end(call));
    }
  }

  /** A request that reports to the same places, but that no signal or count of calls can end. */
  forUndo(): RequestState {
    const { logger, limits, traceLog, tracesUtilities } = this;
    const options = {
      ...limits,
      maxToolCalls: Infinity,
      maxElements: Infinity,
      traceUtilities: tracesUtilities,
    };
    const request = Object.assign(new RequestState(options, undefined), { traceLog, logger });
    request.host = { ...this.host, ...NO_HOST, beforeLoop: undefined };
    request.undone = this;
    return request;
  }

  /** For the scheduler's work when a timer or a promise starts it, so that nobody could catch. */
  enter(work: () => void): void {
    try {
      work();
    } catch (thrown) {
      this.crash(thrown);
    }
  }

  /** On a fresh stack. The request is busy until then. */
  enterSoon(work: () => void): void {
    this.queuedCount++;
    queueMicrotask(() => {
      this.queuedCount--;
      this.enter(work);
    });
  }

  /**
   * The backstop. Steps turn what data throws into failures, but data can throw anywhere, as a
   * revoked proxy does at `instanceof`. Whoever was to be woken then never is, so the request ends.
   */
  crash(thrown: unknown): void {
    const message = `A value could not be read: ${messageOf(thrown)}`;
    this.halt(new BridgePanicError(message, { cause: thrown }));
  }
}

function checkSignal(signal: AbortSignal): void {
  if (typeof signal.addEventListener !== "function") {
    throw new TypeError("signal must be an AbortSignal, such as an AbortController's .signal");
  }
}
