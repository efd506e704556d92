import { createUndiciHttpCall } from "./http-call.js";
import { std } from "../std/index.js";
import type { CacheStore, ToolMap } from "../base/tool-types.js";

/** Adds a `std` whose `httpCall` runs on undici, unless the user's tools bring their own `std`. */
export function withStandardTools(tools: ToolMap | undefined, cacheStore?: CacheStore): ToolMap {
  return { std: { ...std, httpCall: createUndiciHttpCall(cacheStore) }, ...tools };
}
