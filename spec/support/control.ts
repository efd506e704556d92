import { withMetadata } from "./engine.js";

/** Lets everything that is ready run, for `count` turns of the event loop. */
export async function turns(count = 2) {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
}

/**
 * A tool whose calls stay open until the test settles them. Each entry of its `calls` has the
 * call's `input` and `context`, and its `resolve` and `reject`.
 */
export function manualTool(metadata = {}) {
  const calls = [];
  const tool = (input, context) =>
    new Promise((resolve, reject) => calls.push({ input, context, resolve, reject }));
  return Object.assign(withMetadata(tool, metadata), {
    calls,
    started: () => calls.map((call) => call.input.name),
    /** Answers the call whose input has this `name`, and lets the engine react. */
    async finish(name, result = { name }) {
      calls.find((call) => call.input.name === name).resolve(result);
      await turns();
    },
  });
}

/** Wraps a tool so that it lists what it was called with, in `inputs`. */
export function recorded(behave, metadata = {}) {
  const inputs = [];
  const tool = (input, context) => {
    inputs.push(input);
    return behave(input, context);
  };
  return Object.assign(withMetadata(tool, metadata), { inputs });
}

/** Follows a promise, so that a test can ask whether it has `settled` yet. */
export function watch(promise) {
  const state = { settled: false, promise };
  const settle = () => (state.settled = true);
  promise.then(settle, settle);
  return state;
}
