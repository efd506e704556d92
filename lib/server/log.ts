import { LOG_LEVELS, type Logger, type LogLevel } from "../base/tool-types.js";
import type { Fields } from "../base/values.js";
import { logAs, printToStderr, stderrLogger } from "../tooling/stderr.js";
import type { ServeOptions } from "./options.js";

/** Where everything in the server logs. The flags settle its methods at the start. */
export const log: Logger = { ...stderrLogger };

interface LogFormat {
  methodFor(level: LogLevel): (...parts: unknown[]) => void;
  /** For what is written for a person to read, and may take several lines. */
  announce(text: string, level: LogLevel): void;
}

let format: LogFormat = { methodFor: logAs, announce: printToStderr };

export async function configureLog({ logFormat, logLevel }: ServeOptions): Promise<void> {
  if (logFormat === "json") format = await jsonFormat();
  for (const level of LOG_LEVELS) {
    // The engine makes no line for a method that is missing.
    const isWanted = LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(logLevel);
    log[level] = isWanted ? format.methodFor(level) : undefined;
  }
}

/** One JSON object a line. It goes through `process.stderr`, which is flushed before the exit. */
async function jsonFormat(): Promise<LogFormat> {
  const { pino } = await import("pino");
  const formatters = { level: (level: string): object => ({ level }) };
  const logger = pino({ level: "debug", formatters }, process.stderr);
  return {
    methodFor: (level) => logger[level].bind(logger) as (...parts: unknown[]) => void,
    announce: (text, level) => logger[level](text),
  };
}

/** Tells of a start, a reload or a stop, whatever the level. */
export function announce(text: string, level: LogLevel = "info"): void {
  format.announce(text, level);
}

/** For lines that a flag of their own asks for, and that the level therefore does not drop. */
export function unfilteredInfo(): (fields: Fields, message: string) => void {
  return format.methodFor("info");
}

export async function withoutWarnings<T>(work: () => Promise<T>): Promise<T> {
  const { warn } = log;
  log.warn = undefined;
  try {
    return await work();
  } finally {
    log.warn = warn;
  }
}
