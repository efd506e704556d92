import {
  CALL_HANDLE,
  type CallHandle,
  type CallNotes,
  type StandardMetadata,
} from "../../base/call-handle.js";
import { Cancellation } from "../../base/cancellation.js";
import { BridgeAbortError, BridgePanicError, BridgeTimeoutError } from "../../base/errors.js";
import type { Span } from "../../base/source.js";
import type { Logger, ToolContext, ToolFn, ToolMetadata } from "../../base/tool-types.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { isThenable } from "../../base/values.js";
import { isUtility } from "../../std/index.js";
import { SILENT } from "../../telemetry/logger.js";
import { CallReport, wantsSuccess, type Observer } from "../../telemetry/observer.js";
import { fail, failureFrom, Pending, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { isSync } from "../plan/traits.js";
import type { Run } from "../run.js";
import { placeOf } from "./call-place.js";
import { addInFlight, removeInFlight } from "./in-flight.js";

const SILENCED: ToolMetadata = { trace: false, log: false };

/** What each place has been warned of. A message may quote data, so there is a bound. */
const warnings = new WeakMap<Span, Set<string>>();
const MAX_WARNINGS = 20;

/** What most calls do without. */
class Extras {
  /** The limit that the input asked for. */
  timeoutMs: number | undefined = undefined;
  cancellation: Cancellation | undefined = undefined;
  report: CallReport | undefined = undefined;
  /** Set while a report is owed only if the call goes wrong. */
  startedAt: number | undefined = undefined;
}

/**
 * One invocation of a tool function. It has few fields, since a long list keeps one waiting for
 * each element, and the garbage collector copies them all.
 */
export class Call extends Pending implements CallHandle {
  // The request's list of calls in flight runs through these.
  newer: Call | undefined = undefined;
  older: Call | undefined = undefined;
  timer: ReturnType<typeof setTimeout> | undefined = undefined;

  private madeExtras: Extras | undefined = undefined;

  constructor(
    readonly run: Run,
    readonly site: CallSite,
  ) {
    super();
  }

  get tool(): ToolFn {
    return this.run.tools[this.site.toolIndex]!;
  }

  get timeoutMs(): number {
    const own = this.madeExtras?.timeoutMs ?? this.tool.bridge?.timeoutMs;
    return own ?? this.run.request.limits.toolTimeoutMs;
  }

  get isInFlight(): boolean {
    return this.newer !== undefined || this.run.request.newestCall === this;
  }

  get request(): CallHandle["request"] {
    return this.run.request;
  }

  get placeKey(): string {
    const { origin, tool } = this.site;
    return `${origin.operation} ${origin.node} ${tool}`;
  }

  get isUndo(): boolean {
    return this.run.writes?.isUndoing ?? false;
  }

  get mustBeSent(): boolean {
    const { run, site } = this;
    return site.write !== undefined && (run.plan.writes!.isMutation || run.plan.writes!.hasUndo);
  }

  /** What has to be undone must be waited for, or nobody would know whether it was made. */
  get outlivesHalt(): boolean {
    return this.site.write !== undefined && this.run.plan.writes!.hasUndo;
  }

  /** Made on first use, since most tools never ask. */
  get cancellation(): Cancellation {
    return (this.extras.cancellation ??= new Cancellation());
  }

  get notes(): CallNotes | undefined {
    return this.madeExtras?.report?.notes;
  }

  countRequest(): void {
    // Any other tool has been counted as one, whatever it sends.
    if (this.metadata?.isHttp) this.run.request.countUpstreamRequest();
  }

  warnOnce(message: string): void {
    const { run, site } = this;
    const given = warnings.get(site.span) ?? new Set<string>();
    if (!run.request.logger || given.has(message) || given.size === MAX_WARNINGS) return;
    warnings.set(site.span, given.add(message));
    run.request.logger.warn({ place: run.describePlace(site.span) }, message);
  }

  start(input: unknown): void {
    const { tool } = this;
    const { expiry, lastingCalls } = this.run.request;
    lastingCalls?.push(this.cancellation);
    if (expiry && !isSync(tool)) return this.settle(outcomeOfThrown(this.run, expiry));
    if (!this.metadata?.isHttp && !isSync(tool)) this.run.request.countUpstreamRequest();
    let result: unknown;
    let promise: Promise<unknown> | undefined;
    try {
      const askedMs = this.metadata?.timeoutOf?.(input);
      if (askedMs !== undefined) this.extras.timeoutMs = askedMs;
      const context = new CallContext(this);
      result = this.run.observer
        ? this.invokeObserved(this.run.observer, input, context)
        : this.invoke(input, context);
      if (isThenable(result)) promise = Promise.resolve(result);
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (!promise) return this.succeed(result);

    if (isSync(tool)) return this.refusePromise(promise);
    // Bound methods are smaller than closures. A rejection handler that calls share would be smaller
    // still, but it could not tell whose rejection it has, and so failures would come late.
    promise.then(this.onFulfilled.bind(this), this.onRejected.bind(this));
    addInFlight(this.run.request, this);
  }

  private get extras(): Extras {
    return (this.madeExtras ??= new Extras());
  }

  private get metadata(): StandardMetadata | undefined {
    return this.tool.bridge;
  }

  /** What stands for the function's result, which is a promise if it has to be waited for. */
  protected invoke(input: unknown, context: ToolContext): unknown {
    return this.tool(input, context);
  }

  protected onFulfilled(value: unknown): void {
    try {
      if (this.land()) this.succeed(value);
    } catch (thrown) {
      this.run.request.crash(thrown);
    }
  }

  protected onRejected(thrown: unknown): void {
    if (this.land()) this.run.request.enter(() => this.fail(thrown));
  }

  expire(): void {
    const error = new BridgeTimeoutError(this.site.tool, this.timeoutMs);
    this.metadata?.explainTimeout?.(error);
    this.failNow(error);
  }

  failNow(error: Error): void {
    this.abort(error);
    this.fail(error);
  }

  override settle(outcome: Outcome): void {
    if (this.site.write) this.run.request.host.onWriteEnded?.();
    super.settle(outcome);
  }

  /** The request has ended. */
  stop(reason: Error): void {
    this.abort(reason);
    this.failureReport()?.stopped(reason);
    this.settle(STOPPED);
  }

  protected succeed(value: unknown): void {
    this.madeExtras?.report?.succeeded(value);
    this.settle(value);
  }

  protected fail(thrown: unknown): void {
    this.reportFailure(thrown);
    this.settle(outcomeOfThrown(this.run, thrown));
  }

  /** The nodes that this call answers. */
  protected origins(): TraceOrigin[] {
    return [this.site.origin];
  }

  private invokeObserved(observer: Observer, input: unknown, context: ToolContext): unknown {
    const { extras } = this;
    if (!wantsSuccess(observer, this.metadata)) {
      extras.startedAt = performance.now();
      return this.invoke(input, context);
    }
    extras.report = this.newReport(observer, input);
    return extras.report.during(() => this.invoke(input, context));
  }

  private reportFailure(thrown: unknown): void {
    this.failureReport()?.failed(thrown);
    this.run.logHeldFailures();
  }

  private failureReport(): CallReport | undefined {
    const { observer } = this.run;
    if (!observer) return undefined;
    const { startedAt, report } = this.extras;
    return startedAt === undefined ? report : this.newReport(observer, undefined);
  }

  private newReport(observer: Observer, input: unknown): CallReport {
    const { run, site, tool } = this;
    const isSilenced = !run.request.tracesUtilities && isUtility(tool);
    const metadata = isSilenced ? SILENCED : tool.bridge;
    const isHttp = this.metadata?.isHttp === true;
    const place = placeOf(run.plan.document, site.origin);
    const origins = this.origins();
    const isUndo = run.writes?.isUndoing;
    const subject = {
      tool: site.tool,
      fn: site.fn,
      metadata,
      isHttp,
      isUndo,
      place,
      origins,
      input,
    };
    return new CallReport(observer, subject, this.extras.startedAt);
  }

  /** False if the call has timed out or been stopped, so that nobody wants its result. */
  private land(): boolean {
    if (!this.isInFlight) return false;
    removeInFlight(this.run.request, this);
    return true;
  }

  private abort(reason: Error): void {
    this.land();
    this.cancellation.cancel(reason);
  }

  private refusePromise(promise: Promise<unknown>): void {
    promise.catch(() => {});
    const message = `Tool "${this.site.tool}" is marked as sync, but it returned a promise`;
    this.reportFailure(message);
    this.settle(fail(message));
  }
}

/** A tool that runs a bridge of its own can pass on a panic or an abort. */
export function outcomeOfThrown(run: Run, thrown: unknown): Outcome {
  const isFatal = thrown instanceof BridgePanicError || thrown instanceof BridgeAbortError;
  return isFatal ? run.request.halt(thrown) : failureFrom(thrown, "tool");
}

class CallContext implements ToolContext {
  readonly logger: Required<Logger>;
  readonly timeoutMs: number;
  readonly #call: Call;

  constructor(call: Call) {
    this.logger = call.run.request.logger ?? SILENT;
    this.timeoutMs = call.timeoutMs;
    this.#call = call;
  }

  get signal(): AbortSignal {
    return this.#call.cancellation.signal;
  }

  /** Undefined on an object that inherits from this one, since that may have a signal of its own. */
  get [CALL_HANDLE](): CallHandle | undefined {
    return #call in this ? this.#call : undefined;
  }
}
