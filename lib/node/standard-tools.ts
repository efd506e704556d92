import { httpCallOnNode } from "./http-call.js";
import { isDefaultHttpCall, std } from "../std/index.js";
import type { CacheStore, ToolMap } from "../base/tool-types.js";

const FLAT_NAMES = ["std.httpCall", "httpCall"];

/** Gives the tools a `std` whose `httpCall` runs on undici, unless they bring their own `httpCall`. */
export function withStandardTools(tools: ToolMap = {}, cacheStore?: CacheStore): ToolMap {
  // A command prints or sends what a bridge gives, so only a user's tool could change it.
  const hasOnlyReaders = Object.keys(tools).length === 0;
  const httpCall = httpCallOnNode({ store: cacheStore, hasOnlyReaders });
  const givenStd = stdOf(tools);
  const completed: Record<string, ToolMap[string]> = {
    ...tools,
    std: isOwn(givenStd.httpCall) ? givenStd : { ...givenStd, httpCall },
  };
  for (const name of FLAT_NAMES) {
    if (isDefaultHttpCall(tools[name])) completed[name] = httpCall;
  }
  return completed;
}

/** The name under which the tools bring an `httpCall` of their own, if they do. */
export function findOwnHttpCall(tools: ToolMap): string | undefined {
  if (isOwn(stdOf(tools).httpCall)) return "std.httpCall";
  return FLAT_NAMES.find((name) => isOwn(tools[name]));
}

function stdOf(tools: ToolMap): ToolMap {
  return (tools.std ?? std) as ToolMap;
}

function isOwn(httpCall: unknown): boolean {
  return httpCall !== undefined && !isDefaultHttpCall(httpCall);
}
