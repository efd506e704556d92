// Never run: `npm run typecheck` fails if a real client stops fitting `createRedisCache`.
import { Cluster, Redis } from "ioredis";
import { createClient, createCluster } from "redis";
import { createRedisCache, createUndiciHttpCall } from "../../lib/node.js";

createUndiciHttpCall(createRedisCache(new Redis()));
createRedisCache(new Cluster([]));
createRedisCache(createClient());
createRedisCache(createClient({ RESP: 3 }));
createRedisCache(createCluster({ rootNodes: [] }));
// @ts-expect-error A promise of a client is not a client.
createRedisCache(createClient().connect());
