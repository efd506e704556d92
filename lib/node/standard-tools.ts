import { httpCallOnNode } from "./http-call.js";
import { std } from "../std/index.js";
import type { CacheStore, ToolMap } from "../base/tool-types.js";

/** Adds a `std` whose `httpCall` runs on undici, unless the user's tools bring their own `std`. */
export function withStandardTools(tools: ToolMap | undefined, cacheStore?: CacheStore): ToolMap {
  // A command prints or sends what a bridge gives, so only a user's tool could change it.
  const hasOnlyReaders = Object.keys(tools ?? {}).length === 0;
  return {
    std: { ...std, httpCall: httpCallOnNode({ store: cacheStore, hasOnlyReaders }) },
    ...tools,
  };
}
