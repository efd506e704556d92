import { LRUCache } from "lru-cache";
import type { CacheStore } from "../../base/tool-types.js";
import { isThenable } from "../../base/values.js";
import type { CallSettings } from "../types.js";
import type { Entry } from "./entry.js";

type Caller = Pick<CallSettings, "deadline" | "logger">;

const LONGEST_WAIT_MS = 250;
/** How often a store in trouble is probed, warned about, or asked again to delete. */
const PAUSE_MS = 1000;
const LONGEST_TTL_SECONDS = 2 ** 31 - 1;
const MAX_OWED_DELETES = 1000;
const FAILED = Symbol("failed");

class NoAnswerError extends Error {}

/** A store that never throws and never keeps a call waiting for long. */
export class TolerantStore {
  /** Set while the store hangs. Until then it is left alone, and then one call probes it. */
  private nextProbeAt = 0;
  private nextWarningAt = 0;
  private nextRepaymentAt = 0;
  /** Keys that the store has yet to delete. They are misses until it has. */
  private readonly owedDeletes = new LRUCache<string, true>({ max: MAX_OWED_DELETES });

  constructor(private readonly store: CacheStore) {}

  async get(key: string, caller: Caller): Promise<unknown> {
    const wasOwed = this.owedDeletes.has(key);
    const value = await this.attempt(() => this.store.get(key), caller);
    if (value === FAILED) return undefined;
    if (this.owedDeletes.size > 0) await this.repayDeletes(caller);
    return wasOwed ? undefined : value;
  }

  async set(key: string, entry: Entry, seconds: number, caller: Caller): Promise<void> {
    // Many stores take only whole seconds. Readers check the exact age themselves.
    const ttlSeconds = Math.min(Math.ceil(seconds), LONGEST_TTL_SECONDS);
    const result = await this.attempt(() => this.store.set(key, entry, ttlSeconds), caller);
    if (result !== FAILED) this.owedDeletes.delete(key);
  }

  async delete(key: string, caller: Caller): Promise<void> {
    const { store } = this;
    this.owedDeletes.set(key, true);
    const remove = (): unknown => (store.delete ? store.delete(key) : store.set(key, null, 1));
    if ((await this.attempt(remove, caller)) !== FAILED) this.owedDeletes.delete(key);
  }

  private async repayDeletes(caller: Caller): Promise<void> {
    if (Date.now() < this.nextRepaymentAt) return;
    this.nextRepaymentAt = Date.now() + PAUSE_MS;
    await Promise.all([...this.owedDeletes.keys()].map((key) => this.delete(key, caller)));
  }

  private async attempt(operation: () => unknown, caller: Caller): Promise<unknown> {
    if (this.nextProbeAt !== 0) {
      if (Date.now() < this.nextProbeAt) return FAILED;
      this.nextProbeAt = Date.now() + PAUSE_MS;
    }
    try {
      const result = operation();
      const value = isThenable(result) ? await withinWait(result, caller) : result;
      this.nextProbeAt = 0;
      return value;
    } catch (error) {
      // A prompt failure costs nothing, and may concern one key alone.
      this.nextProbeAt = error instanceof NoAnswerError ? Date.now() + PAUSE_MS : 0;
      this.warn(error, caller);
      return FAILED;
    }
  }

  private warn(error: unknown, { logger }: Caller): void {
    if (!logger || Date.now() < this.nextWarningAt) return;
    this.nextWarningAt = Date.now() + PAUSE_MS;
    const reason = error instanceof Error ? error.message : String(error);
    logger.warn({ reason }, `The cache store failed, so httpCall goes on without it: ${reason}`);
  }
}

/** Leaves most of a short timeout to the request itself. */
function withinWait(answer: PromiseLike<unknown>, { deadline }: Caller): Promise<unknown> {
  const wait = Math.ceil(Math.max(1, Math.min(LONGEST_WAIT_MS, (deadline - Date.now()) / 4)));
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new NoAnswerError(`no answer in ${wait} ms`)), wait);
    Promise.resolve(answer)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
