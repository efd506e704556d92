// No store can list the entries of a URL, so a write does not look for them. It leaves a mark, a
// random text, and an entry counts only while its URL has the mark that its request set out under.
//
//     GET /a       finds no mark, leaves "w", and stores an entry with "w"
//     PUT /a       leaves the mark "x", on any replica
//     GET /a       finds "x", which the entry lacks: a miss. The new entry has "x"
//
// A store may lose a mark at any time, so no entry counts without one.
import { LRUCache } from "lru-cache";
import { isWorkerd } from "../../base/platform.js";
import { hasFields } from "../../base/values.js";
import type { Entry } from "./entry.js";
import { FAILED, PAUSE_MS, type Caller, type TolerantStore } from "./tolerant-store.js";

/** Entries end with their mark. To prolong it could undo a write that came between. */
const MARK_SECONDS = 2 * 3600;
const MAX_OWED = 10_000;
/** How far ahead of ours another replica's clock is taken to be. */
const CLOCK_SKEW_MS = 5000;
const NO_CALLER: Caller = { deadline: Infinity, logger: undefined };

/** With `FAILED`, nothing may be served or stored. */
export type Mark = string | typeof FAILED;

export class Marks {
  /** The keys of marks that the store has yet to take, each with the latest that it was offered. */
  private readonly owed = new LRUCache<string, string>({
    maxSize: MAX_OWED,
    sizeCalculation: (): number => 1,
    dispose: (_mark, _key, reason): void => {
      if (reason === "evict") this.distrustedUntil = Date.now() + CLOCK_SKEW_MS;
    },
  });
  /** A mark was given up, and any entry that was stored up to then may be the one it outdated. */
  private distrustedUntil = -Infinity;
  private isRepaymentPlanned = false;
  /** First marks on their way to the store. Readers share one, or each would outdate the last. */
  private readonly starting = new Map<string, Promise<Mark>>();

  constructor(private readonly store: TolerantStore) {}

  /** The mark under a key. If there is none, it leaves one that lasts for at least `seconds`. */
  async obtain(key: string, seconds: number, caller: Caller): Promise<Mark> {
    if (this.owed.has(key) && !(await this.renew(key, caller))) return FAILED;
    const value = await this.store.get(key, caller);
    if (value === FAILED) return FAILED;
    if (hasFields(value) && typeof value.mark === "string") return value.mark;

    // There, I/O belongs to one incoming request.
    if (isWorkerd()) return this.start(key, seconds, caller);
    let mark = this.starting.get(key);
    if (!mark) {
      mark = this.start(key, seconds, caller).finally(() => this.starting.delete(key));
      this.starting.set(key, mark);
    }
    return mark;
  }

  isCurrent(entry: Entry, mark: Mark): boolean {
    return entry.mark === mark && entry.storedAt > this.distrustedUntil;
  }

  /** Outdates the entries under a key. False if the store has not taken the new mark yet. */
  async renew(key: string, caller: Caller): Promise<boolean> {
    const mark = crypto.randomUUID();
    this.owed.set(key, mark);
    const isStored = await this.store.set(key, { mark }, MARK_SECONDS, caller);
    if (!isStored) this.planRepayment();
    else if (this.owed.peek(key) === mark) this.owed.delete(key);
    return isStored;
  }

  private async start(key: string, seconds: number, caller: Caller): Promise<Mark> {
    const mark = crypto.randomUUID();
    const isStored = await this.store.set(key, { mark }, Math.max(seconds, MARK_SECONDS), caller);
    return isStored ? mark : FAILED;
  }

  /** Other replicas are waiting to hear, whether or not this one gets another call. */
  private planRepayment(): void {
    if (this.isRepaymentPlanned || isWorkerd()) return;
    this.isRepaymentPlanned = true;
    // A browser's timer is a number.
    setTimeout(() => void this.repay(), PAUSE_MS).unref?.();
  }

  private async repay(): Promise<void> {
    this.isRepaymentPlanned = false;
    const [first, ...others] = this.owed.keys();
    if (first === undefined || !(await this.renew(first, NO_CALLER))) return;
    await Promise.all(others.map((key) => this.renew(key, NO_CALLER)));
  }
}
