import type { Dispatcher } from "undici";
import type { CacheStore, ToolMap } from "../base/tool-types.js";
import { withHttpCall } from "../std/with-http-call.js";
import type { UpstreamLoad } from "../upstream/load/index.js";
import { httpCallOnNode } from "./http-call.js";
import { undiciTransport } from "./undici-transport.js";

interface UpstreamParts {
  store?: CacheStore;
  /** In place of undici's global one. */
  dispatcher?: Dispatcher;
  load?: UpstreamLoad;
}

/** Gives the tools a `std` whose `httpCall` runs on undici, unless they bring their own `httpCall`. */
export function withStandardTools(tools: ToolMap = {}, parts: UpstreamParts = {}): ToolMap {
  // A command prints or sends what a bridge gives, so only a user's tool could change it.
  const hasOnlyReaders = Object.keys(tools).length === 0;
  const transport = undiciTransport(parts.dispatcher);
  const { store, load } = parts;
  return withHttpCall(tools, httpCallOnNode({ transport, store, load, hasOnlyReaders }));
}
