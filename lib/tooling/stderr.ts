import { formatWithOptions } from "node:util";
import { escapeUnprintable } from "../base/display.js";
import type { Logger } from "../base/tool-types.js";
import { messageOf } from "../base/values.js";

/** A message may quote an upstream's reply, which must not get to control the terminal. */
export function printToStderr(text: string): void {
  process.stderr.write(`${text.replace(/[^\n\t]+/g, escapeUnprintable)}\n`);
}

export async function describeFailure(error: unknown): Promise<string> {
  const engine = await import("../core.js");
  if (error instanceof engine.BridgeSyntaxError) return error.message;
  if (error instanceof engine.BridgeRuntimeError || error instanceof engine.BridgePanicError) {
    return engine.formatBridgeError(error);
  }
  return `error: ${messageOf(error)}`;
}

/** One line per entry from `info` upward, on stderr so that stdout holds only the result. */
export const stderrLogger: Logger = {
  info: logAs("info"),
  warn: logAs("warn"),
  error: logAs("error"),
};

export function logAs(level: string): (...parts: unknown[]) => void {
  const oneLine = { depth: 6, breakLength: Infinity, compact: true };
  return (...parts) => {
    const [fields, message] = parts;
    const messageFirst =
      typeof fields === "object" && typeof message === "string"
        ? [message, fields, ...parts.slice(2)]
        : parts;
    printToStderr(formatWithOptions(oneLine, `${level}:`, ...messageFirst));
  };
}
