import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { useRedis } from "../support/redis.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const bridgeFor = (upstream) => `bridge Query.item {
  with std.httpCall as api
  with input as i
  with output as o
  api.baseUrl = "${upstream}"
  api.path <- "/items/{i.id}"
  o <- api.nth
}`;

describe("rate limits of two replicas with one Redis", () => {
  const folder = useScratchFolder();
  const redis = useRedis();
  let upstream, first, second;
  let lastCaller = 0;

  beforeEach(async () => {
    upstream = await startUpstream((_, nth) => ({ json: { nth } }));
    const schema = "type Query { item(id: ID!): Int }";
    folder.write({ "a.bridge": bridgeFor(upstream.url), "a.graphql": schema });
  });
  afterEach(async () => {
    await Promise.all([first?.stop(), second?.stop()]);
    await upstream?.close();
  });

  /** It only stands in a header. */
  const newCaller = () => `2001:db8:${(++lastCaller).toString(16)}::1`;

  /** An operation that makes two upstream requests. */
  async function ask(replica, caller) {
    const query = "{ a: item(id: 1) b: item(id: 2) }";
    const response = await replica.post({ query }, { headers: { "x-forwarded-for": caller } });
    const { errors } = await response.json();
    if (response.status !== 429) expect(errors).to.equal(undefined);
    else {
      expect(errors[0].extensions.code).to.equal("RATE_LIMITED");
      expect(Number(response.headers.get("retry-after"))).to.be.within(1, 3600);
    }
    return response.status;
  }

  async function statusesOf(replicas, caller = newCaller()) {
    const statuses = [];
    for (const replica of replicas) statuses.push(await ask(replica, caller));
    return statuses;
  }

  /** A replica serves before it has reached Redis. */
  async function untilCountedInRedis() {
    for (const replica of [first, second]) {
      await until(async () => {
        await ask(replica, newCaller());
        const keys = await redis.call("KEYS", `*2001:db8:${lastCaller.toString(16)}:*`);
        return keys.length > 0;
      });
    }
  }

  // Either way, a caller has three operations.
  for (const limit of ["--rate-limit 3/1h", "--upstream-rate-limit 6/1h"]) {
    describe(limit, () => {
      beforeEach(async () => {
        const args = [folder.path, "--redis", redis.url, "--trust-proxy", "1", ...limit.split(" ")];
        [first, second] = await Promise.all([startServe(args), startServe(args)]);
        await untilCountedInRedis();
      });

      it("is one count for each caller, past which nothing runs", async () => {
        const before = upstream.requests.length;
        const statuses = await statusesOf([first, second, first, second, first]);
        expect(statuses).to.eql([200, 200, 200, 429, 429]);
        expect(upstream.requests.length - before).to.equal(6);
        expect(await ask(second, newCaller())).to.equal(200);
      });

      it("is counted by each replica while Redis is stopped, and shared again after", async () => {
        await redis.kill();
        const caller = newCaller();
        for (const replica of [first, second]) {
          expect(await statusesOf(Array(4).fill(replica), caller)).to.eql([200, 200, 200, 429]);
        }
        await redis.start();
        await untilCountedInRedis();
        expect(await statusesOf([first, second, first, second])).to.eql([200, 200, 200, 429]);
      });

      it("still limits while Redis hangs", async () => {
        redis.pause();
        expect(await statusesOf(Array(6).fill(first))).to.include.members([200, 429]);
      });
    });
  }
});
