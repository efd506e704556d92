import { format } from "node:util";
import { LOG_LEVELS, type Logger, type LogLevel } from "../base/tool-types.js";
import { isPlainObject, messageOf } from "../base/values.js";
import type { Settings } from "../settings/model.js";
import { logAs, printToStderr, stderrLogger } from "../tooling/stderr.js";

type LogSettings = Pick<Settings, "logFormat" | "logLevel">;
type Method = (...parts: unknown[]) => void;

interface Log {
  logger: Logger;
  /** For lines that a setting of their own asks for, and that the level therefore does not drop. */
  unfiltered: Logger;
  /** For what is written for a person to read, and may take several lines. */
  announce(text: string, level: LogLevel): void;
}

export async function createLog({ logFormat, logLevel }: LogSettings): Promise<Log> {
  const json = logFormat === "json" ? await jsonLogger() : undefined;
  const methodFor = (level: LogLevel): Method => withOneMessage(json?.[level] ?? logAs(level));
  // The engine makes no line for a method that is missing.
  const wanted = LOG_LEVELS.slice(LOG_LEVELS.indexOf(logLevel));
  return {
    logger: Object.fromEntries(wanted.map((level) => [level, methodFor(level)])),
    unfiltered: { info: methodFor("info") },
    announce: json ? (text, level): void => json[level](text) : printToStderr,
  };
}

/** One JSON object a line. It goes through `process.stderr`, which is flushed before the exit. */
async function jsonLogger(): Promise<Record<LogLevel, Method>> {
  const { pino } = await import("pino");
  const formatters = { level: (level: string): object => ({ level }) };
  const logger = pino({ level: "debug", formatters }, process.stderr);
  const methods = LOG_LEVELS.map((level) => [level, logger[level].bind(logger)]);
  return Object.fromEntries(methods) as Record<LogLevel, Method>;
}

/** A tool may call its logger as it would call the console, and pino would drop the rest. */
function withOneMessage(method: Method): Method {
  return (...parts) => {
    const [fields, ...rest] = parts;
    if (isPlainObject(fields) && rest.length > 0) method(fields, format(...rest));
    else method(...parts);
  };
}

/** Where the process of `serve` logs. The flags settle its methods at the start. */
export const log: Logger = { ...stderrLogger };

let announceInLog: Log["announce"] = printToStderr;

export async function configureLog(settings: LogSettings): Promise<Log> {
  const created = await createLog(settings);
  for (const level of LOG_LEVELS) log[level] = created.logger[level];
  announceInLog = created.announce;
  return created;
}

/** Tells of a start, a reload or a stop, whatever the level. */
export function announce(text: string, level: LogLevel = "info"): void {
  announceInLog(text, level);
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

/** One promise that a tool forgot must not end everyone's requests. */
export function logUnhandledRejections(command: "serve" | "mcp"): void {
  process.on("unhandledRejection", (error) => {
    log.error?.({ err: messageOf(error) }, `[${command}] unhandled rejection`);
  });
}
