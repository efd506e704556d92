import type { CacheStore } from "../base/tool-types.js";

interface SharedCommands {
  get(key: string): Promise<unknown>;
  del(key: string): Promise<unknown>;
}

type SetWithExpiry = (key: string, milliseconds: number, value: string) => Promise<unknown>;

/** A client of ioredis or of node-redis, which spell PSETEX differently. */
export type RedisClient = SharedCommands & ({ psetex: SetWithExpiry } | { pSetEx: SetWithExpiry });

export interface RedisCacheOptions {
  /** Put before every key. The default is `"bridgeflow:"`. */
  prefix?: string;
}

/** A cache store in Redis. The client stays the caller's, to connect and to close. */
export function createRedisCache(
  client: RedisClient,
  { prefix = "bridgeflow:" }: RedisCacheOptions = {},
): Required<CacheStore> {
  const setWithExpiry = findSetWithExpiry(client);
  return {
    async get(key) {
      const text = await client.get(prefix + key);
      return text === null ? undefined : JSON.parse(String(text));
    },
    async set(key, value, ttlSeconds) {
      // Redis takes only a whole, positive number that fits in 64 bits.
      const milliseconds = Math.min(Math.ceil(ttlSeconds * 1000), Number.MAX_SAFE_INTEGER);
      if (milliseconds > 0) await setWithExpiry(prefix + key, milliseconds, JSON.stringify(value));
      else await client.del(prefix + key);
    },
    async delete(key) {
      await client.del(prefix + key);
    },
  };
}

function findSetWithExpiry(client: RedisClient): SetWithExpiry {
  if (typeof client === "object" && client !== null) {
    if ("pSetEx" in client) return (...parts) => client.pSetEx(...parts);
    if ("psetex" in client) return (...parts) => client.psetex(...parts);
  }
  throw new TypeError("createRedisCache needs a client of ioredis or node-redis");
}
