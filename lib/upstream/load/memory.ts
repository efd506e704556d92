import { LRUCache } from "lru-cache";

const MAX_ENTRIES = 10_000;
const ENTRY_SIZE = 400;

/** Clients may choose origins and callers, so what is kept by them is bounded, keys included. */
export function boundedMemory<Value extends object>(forgetAfterMs = 0): LRUCache<string, Value> {
  return new LRUCache<string, Value>({
    maxSize: MAX_ENTRIES * ENTRY_SIZE,
    sizeCalculation: (_, key) => ENTRY_SIZE + key.length,
    ttl: forgetAfterMs,
    // Any other resolution sets timers.
    ttlResolution: 0,
  });
}
