import { formatWithOptions } from "node:util";
import { escapeUnprintable } from "../graph/dot/text.js";
import type { Logger } from "../base/tool-types.js";
import { messageOf } from "../base/values.js";

/** Resolves once the system has the text, which on a pipe may be long after `write` returns. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text.endsWith("\n") ? text : `${text}\n`, (error) => {
      const readerLeft = (error as NodeJS.ErrnoException | null)?.code === "EPIPE";
      if (!error || readerLeft) resolve();
      else reject(new Error(`Cannot write the output: ${error.message}`, { cause: error }));
    });
  });
}

/** `| head` closes the pipe early. Without a listener, Node answers with a stack trace. */
export function tolerateClosedPipes(): void {
  process.stdout.on("error", () => {});
  process.stderr.on("error", () => {});
}

/** Prints a failure without its stack, and makes the exit status 1. */
export async function reportFailure(error: unknown): Promise<void> {
  process.exitCode = 1;
  printToStderr(await describeFailure(error));
}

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

/** Exits even if a tool still holds a socket or a timer. */
export async function exitWhenFlushed(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((flushed) => stream.write("", flushed));
  }
  process.exit();
}

/** One line per entry from `info` upward, on stderr so that stdout holds only the result. */
export const stderrLogger: Logger = {
  info: logAs("info"),
  warn: logAs("warn"),
  error: logAs("error"),
};

function logAs(level: string): (...parts: unknown[]) => void {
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
