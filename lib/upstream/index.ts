import type { CacheStore, ScalarToolFn } from "../base/tool-types.js";
import { fetchTransport } from "./fetch-transport.js";
import { httpCallOver } from "./http-call.js";
import type { HttpCallInput } from "./types.js";

export { HttpError } from "./errors.js";

/** Makes an `httpCall` tool. By default it uses the global `fetch`, and a cache in memory. */
export function createHttpCall(
  fetch?: typeof globalThis.fetch,
  cacheStore?: CacheStore,
): ScalarToolFn<HttpCallInput> {
  return httpCallOver({ transport: fetchTransport(fetch), store: cacheStore });
}
