// No store can list the entries of a URL, so a write does not look for them. It leaves a mark, a
// random text, and an entry counts only while its URL has the mark that its request set out under.
//
//     GET /a       finds no mark, and stores an entry with none
//     PUT /a       leaves the mark "x", on any replica
//     GET /a       finds "x", which the entry lacks: a miss. The new entry has "x"
import { LRUCache } from "lru-cache";
import { isWorkerd } from "../../base/platform.js";
import { hasFields } from "../../base/values.js";
import type { Entry } from "./entry.js";
import { FAILED, PAUSE_MS, type Caller, type TolerantStore } from "./tolerant-store.js";

/** An entry without a mark would count again once a later mark expired, so it must go first. */
const LONGEST_UNMARKED_SECONDS = 3600;
const MARK_SECONDS = 2 * LONGEST_UNMARKED_SECONDS;
const MAX_OWED = 10_000;
/** How far ahead of ours another replica's clock is taken to be. */
const CLOCK_SKEW_MS = 5000;
const NO_CALLER: Caller = { deadline: Infinity, logger: undefined };

/** Undefined if there is none. With `FAILED`, nothing may be served or stored. */
export type Mark = string | undefined | typeof FAILED;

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

  constructor(private readonly store: TolerantStore) {}

  async read(key: string, caller: Caller): Promise<Mark> {
    if (this.owed.has(key) && !(await this.renew(key, caller))) return FAILED;
    const value = await this.store.get(key, caller);
    if (value === FAILED) return FAILED;
    return hasFields(value) && typeof value.mark === "string" ? value.mark : undefined;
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

  /** The mark for an entry whose request found none. One that lives long is given a new one. */
  async forUnmarked(key: string, seconds: number, caller: Caller): Promise<Mark> {
    if (seconds <= LONGEST_UNMARKED_SECONDS) return undefined;
    // A write has come between.
    if ((await this.read(key, caller)) !== undefined) return FAILED;
    const mark = crypto.randomUUID();
    return (await this.store.set(key, { mark }, seconds, caller)) ? mark : FAILED;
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
