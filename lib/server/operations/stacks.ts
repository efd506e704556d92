import type { Execute } from "./execute.js";

/** Past this many fields, a stack trace for each one that fails adds up to seconds. */
export const MANY_FIELDS = 10_000;

/** The server shows and logs only messages. No other request runs while the limit is 0. */
export function withoutStacks(execute: Execute): Execute {
  return (args) => {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return execute(args);
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  };
}
