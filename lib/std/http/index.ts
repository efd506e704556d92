import type { ScalarToolFn } from "../../tool-types.js";
import { fetchTransport } from "./fetch-transport.js";
import { httpCallOver } from "./http-call.js";
import type { HttpCallInput } from "./types.js";

export { HttpError } from "./errors.js";

/** Makes an `httpCall` tool. Without an argument it uses the global `fetch` of the moment. */
export function createHttpCall(fetch?: typeof globalThis.fetch): ScalarToolFn<HttpCallInput> {
  return httpCallOver(fetchTransport(fetch));
}
