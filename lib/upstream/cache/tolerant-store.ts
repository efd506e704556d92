import type { CacheStore } from "../../base/tool-types.js";
import { isThenable, messageOf } from "../../base/values.js";
import type { CallSettings } from "../types.js";

export type Caller = Pick<CallSettings, "deadline" | "logger">;

const LONGEST_WAIT_MS = 250;
/** How often a store in trouble is probed, warned about, or offered a mark again. */
export const PAUSE_MS = 1000;
const LONGEST_TTL_SECONDS = 2 ** 31 - 1;
export const FAILED = Symbol("failed");

class NoAnswerError extends Error {}

/** From a store that logs its own troubles. */
export class ReportedStoreError extends Error {}

/** A store that never throws and never keeps a call waiting for long. */
export class TolerantStore {
  /** Set while the store hangs. Until then it is left alone, and then one call probes it. */
  private nextProbeAt = 0;
  private nextWarningAt = 0;

  constructor(private readonly store: CacheStore) {}

  /** The value, nothing, or `FAILED`. */
  get(key: string, caller: Caller): Promise<unknown> {
    return this.attempt(() => this.store.get(key), caller);
  }

  /** Whether the store took it. */
  async set(key: string, value: object, seconds: number, caller: Caller): Promise<boolean> {
    // Many stores take only whole seconds. Readers check the exact age themselves.
    const ttlSeconds = Math.min(Math.ceil(seconds), LONGEST_TTL_SECONDS);
    return (await this.attempt(() => this.store.set(key, value, ttlSeconds), caller)) !== FAILED;
  }

  async delete(key: string, caller: Caller): Promise<void> {
    const { store } = this;
    const remove = (): unknown => (store.delete ? store.delete(key) : store.set(key, null, 1));
    await this.attempt(remove, caller);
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
      if (!(error instanceof ReportedStoreError)) this.warn(error, caller);
      return FAILED;
    }
  }

  private warn(error: unknown, { logger }: Caller): void {
    if (!logger || Date.now() < this.nextWarningAt) return;
    this.nextWarningAt = Date.now() + PAUSE_MS;
    const reason = messageOf(error);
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
