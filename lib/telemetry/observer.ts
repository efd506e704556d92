import {
  context,
  SpanKind,
  SpanStatusCode,
  trace,
  type Attributes,
  type Context,
  type Span,
  type SpanOptions,
} from "@opentelemetry/api";
import type { CallNotes } from "../base/call-handle.js";
import { isLogLevel, type Logger, type LogLevel, type ToolMetadata } from "../base/tool-types.js";
import { messageOf, type Fields } from "../base/values.js";
import { hears, kindOfError, logFailure, RequestLogger } from "./logger.js";
import { registeredSdk, withInstruments, type Instruments, type Sdk } from "./open-telemetry.js";
import { bodyExcerpt } from "./snapshot.js";
import type { OpenTrace, ShownFault, Subject, TraceLog } from "./trace-log.js";

/** Whoever wants to hear of the calls of one run. */
export interface Observer {
  logger: Required<Logger> | undefined;
  traceLog: TraceLog | undefined;
  sdk: Sdk | undefined;
  /** The caller's context. A call often starts as another ends, when a different one is active. */
  parent: Context;
  /** The log lines whose level depends on how the run ends. */
  heldLines: ((faults: ShownFault[] | undefined) => void)[] | undefined;
}

/** `faults` are those of the run's result, or undefined if it was cut short and has none. */
export function writeHeldLines(observer: Observer, faults: ShownFault[] | undefined): void {
  for (const write of observer.heldLines?.splice(0) ?? []) write(faults);
}

/** Undefined if nobody is listening, and then calls are not even timed. */
export function observerFor(
  logger: Required<Logger> | undefined,
  traceLog: TraceLog | undefined,
  instruments: Instruments | undefined,
): Observer | undefined {
  const sdk = withInstruments(registeredSdk(), instruments);
  if (!sdk && !logger && !traceLog) return undefined;
  return { logger, traceLog, sdk, parent: context.active(), heldLines: undefined };
}

/** False if only a failure of this tool would be reported, so that no report is needed until then. */
export function wantsSuccess(
  { sdk, traceLog, logger }: Observer,
  metadata?: ToolMetadata,
): boolean {
  if (sdk || traceLog) return true;
  const level = logLevel(metadata, "execution");
  return level !== undefined && logger !== undefined && hears(logger, level);
}

/** One call's span, metrics, log line and trace entry. */
export class CallReport {
  readonly notes: CallNotes = {};
  private readonly attributes: Record<string, string>;
  private readonly span: Span | undefined;
  private readonly entry: OpenTrace | undefined;
  private readonly startedAt: number;

  constructor(
    private readonly observer: Observer,
    private readonly subject: Subject,
    startedAt?: number,
  ) {
    const { sdk, traceLog, parent } = observer;
    const attributes = { "bridge.tool.name": subject.tool, "bridge.tool.fn": subject.fn };
    this.attributes = attributes;
    if (subject.metadata?.trace !== false) {
      this.entry = traceLog?.open(subject);
      this.span = sdk?.tracer?.startSpan("bridge.tool", spanOptions(subject, attributes), parent);
    }
    this.startedAt = this.entry?.startedAt ?? startedAt ?? performance.now();
  }

  /** Runs the function with the span active, so that the spans it opens are children of ours. */
  during<T>(invoke: () => T): T {
    if (!this.span) return invoke();
    return context.with(trace.setSpan(this.observer.parent, this.span), invoke);
  }

  succeeded(output: unknown): void {
    const { tool, fn, metadata } = this.subject;
    const level = logLevel(metadata, "execution");
    // With `http.response = "full"` the call gives a result all the same.
    if (hasErrorStatus(this.notes)) this.span?.setStatus({ code: SpanStatusCode.ERROR });
    const durationMs = this.finish();
    this.entry?.close(durationMs, { output }, this.notes);
    if (level) this.observer.logger?.[level]({ tool, fn, durationMs }, "[bridge] tool completed");
  }

  failed(thrown: unknown): void {
    const level = logLevel(this.subject.metadata, "errors");
    const fields = this.finishWithError(thrown);
    const { logger } = this.observer;
    if (!level || !logger || !hears(logger, level)) return;
    const { place, origins } = this.subject;
    const kind = `${place.bridge} ${origins[0]?.node} ${kindOfError(thrown)}`;
    const withBody = (): Fields => {
      const body = bodyExcerpt(thrown);
      return body === undefined ? fields : { ...fields, body };
    };
    const write = (at: LogLevel): void => {
      if (!hears(logger, at)) return;
      logFailure(logger, { level: at, message: "[bridge] tool failed", kind, fields: withBody });
    };

    if (!(logger instanceof RequestLogger) || !place.mayRecover) return write(level);
    (this.observer.heldLines ??= []).push((faults) => {
      write(faults && place.hasRecovered(thrown, faults) ? "debug" : level);
    });
  }

  /** By a panic or an abort. That is no fault of the tool, and clients disconnect all day. */
  stopped(reason: Error): void {
    const isLogged = logLevel(this.subject.metadata, "errors") !== undefined;
    const fields = this.finishWithError(reason);
    if (isLogged) this.observer.logger?.debug(fields, "[bridge] tool stopped");
  }

  /** Returns the fields of its log line. */
  private finishWithError(thrown: unknown): Fields {
    const message = messageOf(thrown);
    this.span?.recordException(thrown instanceof Error ? exceptionOf(thrown) : message);
    this.span?.setStatus({ code: SpanStatusCode.ERROR, message });
    this.span?.setAttribute("error.type", thrown instanceof Error ? thrown.name : "_OTHER");
    this.observer.sdk?.instruments?.errors.add(1, this.attributes);
    const durationMs = this.finish();
    this.entry?.close(durationMs, { error: message }, this.notes);
    return { tool: this.subject.tool, fn: this.subject.fn, durationMs, err: message };
  }

  private finish(): number {
    const durationMs = Math.round((performance.now() - this.startedAt) * 1000) / 1000;
    const instruments = this.observer.sdk?.instruments;
    instruments?.calls.add(1, this.attributes);
    instruments?.duration.record(durationMs, this.attributes);
    if (this.notes.http) this.span?.setAttributes(httpAttributes(this.notes.http));
    if (hasErrorStatus(this.notes)) {
      this.span?.setAttribute("error.type", `${this.notes.http!.status}`);
    }
    this.span?.end();
    return durationMs;
  }
}

/** A sampler sees only the attributes that a span starts with. */
function spanOptions({ place, isHttp, isUndo }: Subject, names: Attributes): SpanOptions {
  const attributes: Attributes = {
    ...names,
    "bridge.name": place.bridge,
    "bridge.tool.handle": place.handle,
  };
  if (isUndo) attributes["bridge.tool.undo"] = true;
  if (!isHttp) return { attributes };
  if (place.urlTemplate !== undefined) attributes["url.template"] = place.urlTemplate;
  return { kind: SpanKind.CLIENT, attributes };
}

function hasErrorStatus({ http }: CallNotes): boolean {
  return http?.status !== undefined && http.status >= 400;
}

/** Without its `code`, which the SDK would record in place of the error's type. */
function exceptionOf({ name, message, stack }: Error): Error {
  return { name, message, stack };
}

const DEFAULT_LEVEL = { execution: "debug", errors: "error" } as const;
const LEVEL_WHEN_TRUE = { execution: "info", errors: "error" } as const;

function logLevel(
  metadata: ToolMetadata | undefined,
  event: "execution" | "errors",
): LogLevel | undefined {
  const log = metadata?.log;
  const setting = typeof log === "object" ? log?.[event] : log;
  if (typeof setting === "boolean") return setting ? LEVEL_WHEN_TRUE[event] : undefined;
  return isLogLevel(setting) ? setting : DEFAULT_LEVEL[event];
}

/** By OpenTelemetry's conventions. The path and the query are left out: they may hold secrets. */
function httpAttributes(http: NonNullable<CallNotes["http"]>): Attributes {
  const { protocol, hostname, port } = new URL(http.origin);
  return {
    "http.request.method": http.method,
    "url.scheme": protocol.slice(0, -1),
    "server.address": hostname.replace(/^\[|\]$/g, ""),
    "server.port": Number(port || (protocol === "https:" ? 443 : 80)),
    "http.response.status_code": http.status,
  };
}
