// `bridgeflow/node`: the parts that need Node.
import type { LoadGatewayOptions, NodeGateway } from "./server/load-gateway.js";

export { createUndiciHttpCall } from "./node/http-call.js";
export { createRedisCache, type RedisCacheOptions, type RedisClient } from "./node/redis-cache.js";
export type { LoadGatewayOptions, NodeGateway };

/** The gateway that `serve` would make of this folder, to mount in a server of your own. */
export async function loadGateway(
  folder: string | URL,
  options?: LoadGatewayOptions,
): Promise<NodeGateway> {
  // The other exports need no GraphQL.
  const loader = await import("./server/load-gateway.js");
  return loader.loadGateway(folder, options);
}
