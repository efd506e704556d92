import { LRUCache } from "lru-cache";

const REMEMBERED_KEYS = 4096;

/**
 * Tells a read whether a write overtook it. Writes are numbered, from 1.
 *
 *     GET /a sets out       it notes `latest`, which is 4
 *     PUT /a ends           `record` gives the GET's scope the number 5
 *     the GET's answer      5 > 4, so it may be the old state, and is not stored
 */
export class WriteLog {
  latest = 0;
  private latestForgotten = 0;
  private readonly byKey = new LRUCache<string, number>({
    // `max` would set all that room aside at once, for each test of `bridgeflow test`.
    maxSize: REMEMBERED_KEYS,
    sizeCalculation: (): number => 1,
    dispose: (number, _key, reason): void => {
      if (reason === "evict") this.latestForgotten = number;
    },
  });

  record(key: string): void {
    this.byKey.set(key, ++this.latest);
  }

  /** The number of the last write to a key. In doubt it errs on the late side. */
  lastTo(key: string): number {
    return this.byKey.peek(key) ?? this.latestForgotten;
  }
}
