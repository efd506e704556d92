import { publicViewOf } from "../base/public-view.js";
import type { Logger, LogLevel } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";

type Method = (...args: unknown[]) => void;

function ignore(): void {}

export const SILENT: Required<Logger> = Object.freeze({
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
});

const safeLoggers = new WeakMap<Logger, Required<Logger>>();

class SafeLogger implements Required<Logger> {
  readonly debug: Method;
  readonly info: Method;
  readonly warn: Method;
  readonly error: Method;
  readonly #inner: Logger;

  constructor(inner: Logger) {
    this.debug = safeMethod(inner, "debug");
    this.info = safeMethod(inner, "info");
    this.warn = safeMethod(inner, "warn");
    this.error = safeMethod(inner, "error");
    this.#inner = inner;
  }

  hears(level: LogLevel): boolean {
    return this.#inner[level] !== undefined;
  }
}

/**
 * The logger of one request to our own server. It adds to the arguments of each line, and gets
 * the failures that a bridge has recovered from at `debug`.
 */
export class RequestLogger implements Required<Logger> {
  readonly debug: Method = (...args) => this.#write("debug", args);
  readonly info: Method = (...args) => this.#write("info", args);
  readonly warn: Method = (...args) => this.#write("warn", args);
  readonly error: Method = (...args) => this.#write("error", args);
  readonly #inner: Required<Logger>;
  readonly #label: (args: unknown[]) => unknown[];
  /** While an operation runs, its failures by kind. Null until there is one. */
  #held: Map<string, { line: FailureLine; count: number }> | null | undefined = undefined;

  constructor(inner: Required<Logger>, label: (args: unknown[]) => unknown[]) {
    this.#inner = inner;
    this.#label = label;
  }

  hears(level: LogLevel): boolean {
    return hears(this.#inner, level);
  }

  /** Until `flush`, the failures of one kind become one line with a count. */
  holdFailures(): void {
    this.#held = null;
  }

  addFailure(line: FailureLine): void {
    if (this.#held === undefined) return this[line.level](line.fields(), line.message);
    const key = `${line.level} ${line.message} ${line.kind}`;
    const held = (this.#held ??= new Map()).get(key);
    if (held) held.count++;
    else this.#held.set(key, { line, count: 1 });
  }

  flush(): void {
    const held = this.#held;
    this.#held = undefined;
    for (const { line, count } of held?.values() ?? []) {
      this[line.level](count > 1 ? { ...line.fields(), count } : line.fields(), line.message);
    }
  }

  #write(level: LogLevel, args: unknown[]): void {
    try {
      if (this.hears(level)) this.#inner[level](...this.#label(args));
    } catch {
      // Fields that cannot be read must not fail a request either.
    }
  }
}

interface FailureLine {
  level: LogLevel;
  message: string;
  /** Equal for failures with the same place, code and status. */
  kind: string;
  fields(): object;
}

export function logFailure(logger: Logger | undefined, line: FailureLine): void {
  if (logger instanceof RequestLogger) logger.addFailure(line);
  else logger?.[line.level]?.(line.fields(), line.message);
}

/** Its code and its status, as far as it has them. */
export function kindOfError(error: unknown): string {
  const { name, code, status, extensions } = Object(error) as Fields;
  const shown = (publicViewOf(error)?.extensions ?? extensions) as Fields | undefined;
  return [name, shown?.code ?? code, status]
    .map((it) => (typeof it === "object" ? "" : String(it)))
    .join();
}

/** False if a line at this level would go nowhere, so that it need not be made. */
export function hears(logger: Required<Logger>, level: LogLevel): boolean {
  const isOurs = logger instanceof SafeLogger || logger instanceof RequestLogger;
  return !isOurs || logger.hears(level);
}

/** A logger with all four methods, none of which can fail a request. */
export function safeLogger(logger: Logger): Required<Logger> {
  if (logger instanceof SafeLogger) return logger;
  let safe = safeLoggers.get(logger);
  if (!safe) safeLoggers.set(logger, (safe = new SafeLogger(logger)));
  return safe;
}

function safeMethod(logger: Logger, level: LogLevel): Method {
  return (...args) => {
    try {
      const result: unknown = logger[level]?.(...args);
      if (result instanceof Promise) result.catch(ignore);
    } catch {
      // There is nowhere left to report a logger's own failure.
    }
  };
}
