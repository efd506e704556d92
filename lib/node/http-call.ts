import { createHash } from "node:crypto";
import type { CacheStore, ScalarToolFn } from "../base/tool-types.js";
import { httpCallOver, type HttpCallParts } from "../upstream/http-call.js";
import type { HttpCallInput } from "../upstream/types.js";
import { undiciTransport } from "./undici-transport.js";

/** Makes an `httpCall` tool that sends with undici directly, which is faster than `fetch`. */
export function createUndiciHttpCall(cacheStore?: CacheStore): ScalarToolFn<HttpCallInput> {
  return httpCallOnNode({ store: cacheStore });
}

export function httpCallOnNode(parts: Partial<HttpCallParts>): ScalarToolFn<HttpCallInput> {
  return httpCallOver({ transport: undiciTransport(), hash: sha256, ...parts });
}

/** Gives the same keys as `crypto.subtle`, without its trip to another thread. */
function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
