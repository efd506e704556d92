import type { Logger, LogLevel } from "../base/tool-types.js";

function ignore(): void {}

export const SILENT: Required<Logger> = Object.freeze({
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
});

const safeLoggers = new WeakMap<Logger, Required<Logger>>();

/** A logger with all four methods, none of which can fail a request. */
export function safeLogger(logger: Logger): Required<Logger> {
  let safe = safeLoggers.get(logger);
  if (!safe) {
    safe = {
      debug: safeMethod(logger, "debug"),
      info: safeMethod(logger, "info"),
      warn: safeMethod(logger, "warn"),
      error: safeMethod(logger, "error"),
    };
    safeLoggers.set(logger, safe);
  }
  return safe;
}

function safeMethod(logger: Logger, level: LogLevel): (...args: unknown[]) => void {
  return (...args) => {
    try {
      const result: unknown = logger[level]?.(...args);
      if (result instanceof Promise) result.catch(ignore);
    } catch {
      // There is nowhere left to report a logger's own failure.
    }
  };
}
