// Where rates are counted: in Redis for all replicas, in the primary process for all workers, or
// in this process. Each falls back on the next.
import { countInMemory, type CreateCounter } from "../gateway/callers/rate-limits.js";
import type { SharedCache } from "./shared-cache.js";

export function rateCounters(cache: SharedCache | undefined, isWorker: boolean): CreateCounter {
  return async (name, rate) => {
    const { RateLimiterCluster, RateLimiterRedis } = await import("rate-limiter-flexible");
    const options = { ...rate, keyPrefix: `bridgeflow:${name}` };
    const own = isWorker ? new RateLimiterCluster(options) : await countInMemory(name, rate);
    if (!cache) return own;
    return new RateLimiterRedis({
      ...options,
      storeClient: cache.client,
      rejectIfRedisNotReady: true,
      insuranceLimiter: own as InstanceType<typeof RateLimiterCluster>,
    });
  };
}

/** In the primary process, before its workers start. */
export async function countForWorkers(): Promise<void> {
  const { RateLimiterClusterMaster } = await import("rate-limiter-flexible");
  new RateLimiterClusterMaster();
}
