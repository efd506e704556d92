import { pino } from "pino";
import type { LogFormat } from "./log.js";

/** One JSON object a line. It goes through `process.stderr`, which is flushed before the exit. */
export function jsonFormat(): LogFormat {
  const formatters = { level: (level: string): object => ({ level }) };
  const logger = pino({ level: "debug", formatters }, process.stderr);
  return {
    methodFor: (level) => logger[level].bind(logger) as (...parts: unknown[]) => void,
    announce: (text, level) => logger[level](text),
  };
}
