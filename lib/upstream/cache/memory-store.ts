import { LRUCache } from "lru-cache";
import type { CacheStore } from "../../base/tool-types.js";
import type { Entry } from "./entry.js";

const MAX_BYTES = 64 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 512;

export function createMemoryStore(): CacheStore {
  const entries = new LRUCache<string, Partial<Entry>>({
    maxSize: MAX_BYTES,
    sizeCalculation: bytesOf,
    // Otherwise it keeps the time with a timer, which on workerd may never fire.
    ttlResolution: 0,
  });
  return {
    get: (key) => entries.get(key),
    set: (key, entry, ttlSeconds) => entries.set(key, entry, { ttl: ttlSeconds * 1000 }),
    delete: (key) => entries.delete(key),
  };
}

/** A string takes up to two bytes for each character, and base64 takes one. */
function bytesOf({ text = "", base64 = "", headers = {} }: Partial<Entry>): number {
  return ENTRY_OVERHEAD_BYTES + base64.length + 2 * (text.length + JSON.stringify(headers).length);
}
