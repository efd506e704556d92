import { createUndiciHttpCall } from "../../lib/node/http-call.js";
import { createHttpCall } from "../../lib/upstream/index.js";

/** Declares a suite once per transport. `suite` gets `create(cacheStore?)`, which makes the tool. */
export function onBothTransports(title, suite) {
  describe(`${title} (fetch)`, () => suite((store) => createHttpCall(undefined, store)));
  describe(`${title} (undici)`, () => suite(createUndiciHttpCall));
}

export function deferred() {
  let resolve;
  const promise = new Promise((done) => (resolve = done));
  return { promise, resolve };
}
