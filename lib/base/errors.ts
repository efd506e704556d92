import type { Diagnostic } from "./diagnostic.js";
import {
  describePlace,
  locate,
  renderExcerpt,
  type Source,
  type SourceLocation,
  type Span,
} from "./source.js";
import type { ToolTrace } from "./trace-types.js";
import { messageOf } from "./values.js";

interface Details {
  bridgeLoc?: SourceLocation;
  bridgeSource?: string;
  bridgeFilename?: string;
  traces?: ToolTrace[];
  executionTraceId?: bigint;
}

/** What every error of a bridge carries. */
export abstract class BridgeError extends Error {
  declare bridgeLoc?: SourceLocation;
  declare bridgeFilename?: string;
  declare bridgeSource?: string;
  /** For a `throw`: its `code` and its other keys. `undone` is false if a write could not be undone. */
  declare extensions?: Record<string, unknown>;
  declare traces: ToolTrace[];
  declare executionTraceId: bigint;

  constructor(message?: string, options?: ErrorOptions) {
    super(message, options);
    // Hidden from loggers and JSON: sources and traces can hold secrets, and JSON has no bigint.
    Object.defineProperties(this, {
      bridgeSource: { writable: true },
      traces: { value: [], writable: true },
      executionTraceId: { value: 0n, writable: true },
    });
  }
}

export function withDetails<T extends BridgeError>(error: T, details: Details): T {
  return Object.assign(error, details);
}

/** Without a span, the error gets only the file. */
export function located<T extends BridgeError>(
  error: T,
  source: Source,
  span: Span | undefined,
): T {
  return withDetails(error, {
    bridgeLoc: span && locate(source, span),
    bridgeSource: source.text,
    bridgeFilename: source.filename,
  });
}

/** The text is not a valid .bridge file. The message shows its problems. */
export class BridgeSyntaxError extends BridgeError {
  override name = "BridgeSyntaxError";

  constructor(
    message: string,
    readonly diagnostics: Diagnostic[] = [],
  ) {
    super(message);
  }
}

/** A wire failed. If a tool threw, `cause` is what it threw. */
export class BridgeRuntimeError extends BridgeError {
  override name = "BridgeRuntimeError";
}

/** For a mistake that `check` reports too, and with which an operation must not run. */
export function errorOfMistake(
  { message, hint, span }: { message: string; hint: string; span: Span },
  sources: Source[],
): BridgeRuntimeError {
  return located(new BridgeRuntimeError(`${message}. ${hint}`), sources[span.source]!, span);
}

/** A `panic` or an exceeded limit ended the request. */
export class BridgePanicError extends BridgeError {
  override name = "BridgePanicError";
  /** Set if the request passed one of its limits. */
  declare code?: "TOO_MANY_CALLS" | "TOO_MANY_ELEMENTS";
}

/** The caller's signal ended the request. `cause` is the signal's reason. */
export class BridgeAbortError extends BridgeError {
  override name = "BridgeAbortError";

  constructor(message = "The request was aborted", options?: ErrorOptions) {
    super(message, options);
  }
}

/** The `cause` of a failure when a tool took too long. */
export class BridgeTimeoutError extends BridgeError {
  override name = "BridgeTimeoutError";

  constructor(tool: string, timeoutMs: number) {
    super(`Tool "${tool}" timed out after ${timeoutMs}ms`);
  }
}

export interface FormatErrorOptions {
  filename?: string;
  source?: string;
}

/** The error's message, its place, and that line of the source with carets. */
export function formatBridgeError(error: unknown, options: FormatErrorOptions = {}): string {
  if (error instanceof BridgeSyntaxError) return `Bridge Syntax Error: ${error.message}`;

  const heading = `Bridge Execution Error: ${messageOf(error)}`;
  if (!(error instanceof BridgeError) || !error.bridgeLoc) return heading;

  const filename = options.filename ?? error.bridgeFilename;
  const text = options.source ?? error.bridgeSource;
  if (text === undefined) return `${heading}\n --> ${describePlace(filename, error.bridgeLoc)}`;
  return `${heading}\n${renderExcerpt({ filename, text }, error.bridgeLoc)}`;
}

/** For an error whose stack would show only our own code. Taking one costs more than all the rest. */
export function withoutStack<T>(make: () => T): T {
  const stackTraceLimit: unknown = Reflect.get(Error, "stackTraceLimit");
  // Unlike an assignment, this does not throw where the intrinsics are frozen.
  Reflect.set(Error, "stackTraceLimit", 0);
  try {
    return make();
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}
