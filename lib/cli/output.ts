import { Console } from "node:console";
import { describeFailure, printToStderr } from "../tooling/stderr.js";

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

/** What a tools module logs must not end up in the output that the next program in a pipe reads. */
export function sendConsoleToStderr(): void {
  Object.assign(console, new Console(process.stderr));
}

/**
 * `| head` closes the pipe early. Without a listener, Node answers with a stack trace, and a
 * handler that logs uncaught errors would cause the next one.
 */
export function tolerateClosedPipes(): void {
  process.stdout.on("error", () => {});
  process.stderr.on("error", () => {});
}

/** Prints a failure without its stack, and makes the exit status 1. */
export async function reportFailure(error: unknown): Promise<void> {
  process.exitCode = 1;
  printToStderr(await describeFailure(error));
}

/** Exits even if a tool still holds a socket or a timer. */
export async function exitWhenFlushed(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((flushed) => stream.write("", flushed));
  }
  process.exit();
}
