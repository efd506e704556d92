// `bridgeflow/node`: the parts that need Node.
export { createUndiciHttpCall } from "./node/http-call.js";
export { createRedisCache, type RedisCacheOptions, type RedisClient } from "./node/redis-cache.js";
