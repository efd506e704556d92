import { expect } from "chai";
import { Redis } from "ioredis";
import { createClient } from "redis";
import { createRedisCache, createUndiciHttpCall } from "../../lib/node.js";
import { useRedis } from "../support/redis.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const libraries = {
  ioredis: { connect: (url) => new Redis(url), close: (client) => client.disconnect() },
  "node-redis": {
    connect: (url) => createClient({ url }).connect(),
    close: (client) => client.destroy(),
  },
};

for (const [library, { connect, close }] of Object.entries(libraries)) {
  describe(`createRedisCache with ${library}`, () => {
    const redis = useRedis();
    let client, cache, upstream;

    beforeEach(async () => {
      client = (await connect(redis.url)).on("error", () => {});
      cache = createRedisCache(client);
      upstream = await startUpstream((_, nth) => ({ json: { nth } }));
    });
    afterEach(() => client && Promise.all([close(client), upstream.close()]));

    const callWith = (store) =>
      createUndiciHttpCall(store)({ baseUrl: upstream.url, path: "/a", cache: 60 });

    it("keeps JSON values, and tells them from a miss", async () => {
      for (const value of [{ a: [1, "é😀", null] }, "12", "", 0, false, null]) {
        await cache.set("key", value, 60);
        expect(await cache.get("key")).to.deep.equal(value);
      }
      expect(await cache.get("other")).to.equal(undefined);
    });

    it("deletes an entry", async () => {
      await cache.set("key", 1, 60);
      await cache.delete("key");
      expect(await cache.get("key")).to.equal(undefined);
    });

    it("keeps prefixes apart", async () => {
      await cache.set("key", 1, 60);
      await createRedisCache(client, { prefix: "shop:" }).set("key", 2, 60);
      expect(await redis.call("KEYS", "*")).to.have.members(["bridgeflow:key", "shop:key"]);
      expect(await cache.get("key")).to.equal(1);
    });

    it("expires entries after fractions of a second", async () => {
      await cache.set("long", 1, 100.9995);
      expect(await redis.call("PTTL", "bridgeflow:long")).to.be.within(50_000, 101_000);
      await cache.set("short", 1, 0.0001);
      await until(async () => (await cache.get("short")) === undefined);
    });

    it("takes lifetimes that Redis itself would refuse", async () => {
      await cache.set("key", 1, Infinity);
      expect(await cache.get("key")).to.equal(1);
      await cache.set("key", 2, 0);
      expect(await cache.get("key")).to.equal(undefined);
    });

    it("shares responses between two httpCall tools", async () => {
      expect(await callWith(cache)).to.deep.equal({ nth: 1 });
      await until(() => redis.call("DBSIZE"));
      expect(await callWith(createRedisCache(client))).to.deep.equal({ nth: 1 });
    });

    for (const fault of ["kill", "pause"]) {
      it(`leaves httpCall working after a ${fault} of Redis`, async () => {
        await callWith(cache);
        await redis[fault]();
        expect(await callWith(cache)).to.deep.equal({ nth: 2 });
      });
    }
  });
}

describe("createRedisCache with anything else", () => {
  it("says what it needs", () => {
    for (const wrong of [undefined, "redis://localhost", new Map()]) {
      expect(() => createRedisCache(wrong)).to.throw("needs a client of ioredis or node-redis");
    }
  });
});
