import { executeBridge, parseBridge } from "../../lib/core.js";

export const executors = ["compiled", "interpreted"] as const;

export const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
export const never = () => new Promise(() => {});
export const withMetadata = (fn, bridge) => Object.assign(fn, { bridge });

/** Wraps a body as `bridge Query.q`, with input `i` and output `o`. The body starts on line 4. */
export function bridgeText(body, blocks = "") {
  return `bridge Query.q {\n  with input as i\n  with output as o\n${body}\n}\n${blocks}`;
}

/**
 * Declares a suite once per executor. `suite` gets `run(body, options)`, where the options are
 * those of `executeBridge` plus `blocks`, the other blocks of the file.
 */
export function onBothExecutors(title, suite) {
  for (const executor of executors) {
    const run = async (body, { blocks, ...options } = {}) => {
      const document = parseBridge(bridgeText(body, blocks), { filename: "test.bridge" });
      return executeBridge({ document, operation: "Query.q", executor, ...options });
    };
    describe(`${title} (${executor})`, () => suite(run, executor));
  }
}

/** The error that a promise rejects with. It throws if the promise resolves. */
export async function rejection(promise) {
  const resolved = Symbol();
  const outcome = await promise.then(
    () => resolved,
    (error) => error,
  );
  if (outcome === resolved) throw new Error("Expected a rejection, but the promise resolved");
  return outcome;
}
