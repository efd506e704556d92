import { once } from "node:events";
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { compiledPackage } from "../support/compiled.js";
import { useRedis } from "../support/redis.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const bridgeFor = (upstream) => `version 1.5
bridge Query.item {
  with std.httpCall as api
  with context as ctx
  with input as i
  with output as o
  api.baseUrl = "${upstream}"
  api.path <- "/items/{i.id}"
  api.headers.authorization <- ctx.headers.authorization
  api.key = "query-secret"
  o.path <- api.path
  o.nth <- api.nth
}
bridge Mutation.touch {
  with std.httpCall as api
  with input as i
  with output as o
  api.baseUrl = "${upstream}"
  api.path <- "/items/{i.id}"
  api.method = PUT
  api.http.query.key = "query-secret"
  o <- api.nth
}`;
const SCHEMA = `type Query { item(id: ID!): Item } type Item { path: String, nth: Int }
  type Mutation { touch(id: ID!): Int }`;

describe("bridgeflow serve --redis", () => {
  const folder = useScratchFolder();
  const redis = useRedis();
  let upstream;
  let servers = [];
  let lastId = 0;

  beforeEach(async () => {
    upstream = await startUpstream(({ url }, nth) => ({
      headers: { "cache-control": "public, max-age=600" },
      json: { path: url.split("?")[0], nth },
    }));
    folder.write({ "item.bridge": bridgeFor(upstream.url), "item.graphql": SCHEMA });
  });
  afterEach(async () => {
    await Promise.all(servers.map((server) => server.stop()));
    servers = [];
    await upstream?.close();
  });

  async function serve(url = redis.url, ...flags) {
    const server = await startServe([folder.path, "--redis", url, ...flags]);
    servers.push(server);
    return server;
  }

  /** Insists on a right answer, and gives the number of the upstream request that it came from. */
  async function ask(server, id, token = "token-of-ann") {
    const headers = { authorization: `Bearer ${token}` };
    const { data, errors } = await server.query(
      `{ item(id: ${id}) { path nth } }`,
      {},
      { headers },
    );
    expect(errors).to.equal(undefined);
    expect(data.item.path).to.equal(`/items/${id}`);
    return data.item.nth;
  }

  const untilShared = (first, second) =>
    until(async () => {
      const id = ++lastId;
      return (await ask(first, id)) === (await ask(second, id));
    });
  /** Each entry comes with the mark of its URL. */
  const untilStored = (count) => until(async () => (await redis.call("DBSIZE")) === 2 * count);
  const storedValues = async () => redis.call("MGET", ...(await redis.call("KEYS", "*")));
  const timesLogged = (server, text) => server.stderr.split(text).length - 1;

  describe("over TLS", () => {
    let tls, relay, greetings;
    beforeEach(async () => {
      tls = await redis.addTls(folder.path);
      greetings = [];
      // Redis ignores the server name, so a relay reads it from the first message, as a host would.
      relay = createServer((client) => {
        pipeline(client, connect(tls.port, "127.0.0.1"), client, () => {});
        client.once("data", (hello) => greetings.push(hello.toString("latin1")));
      });
      await once(relay.listen(0, "127.0.0.1"), "listening");
    });
    afterEach(() => void relay.close());

    async function serveAt(host, env = { NODE_EXTRA_CA_CERTS: tls.certificate }) {
      const url = `rediss://:${encodeURIComponent(redis.password)}@${host}:${relay.address().port}`;
      servers.push(await startServe([folder.path, "--redis", url], { env }));
      return servers.at(-1);
    }

    it("sends a name as the server name, and never an address", async () => {
      await untilShared(await serveAt("localhost"), await serveAt("127.0.0.1"));
      expect(greetings[0]).to.include("localhost");
      expect(greetings.at(-1)).not.to.include("127.0.0.1");
    });

    it("stores nothing in a Redis whose certificate it cannot trust", async () => {
      const server = await serveAt("localhost", {});
      await server.logged("self-signed certificate");
      expect([await ask(server, 1), await ask(server, 1)]).to.eql([1, 2]);
    });
  });

  /** Keeps asking from several clients until `work` has ended. */
  async function underLoad(work) {
    let isDone = false;
    const clients = [...servers, ...servers].map(async (server) => {
      while (!isDone) await ask(server, ++lastId);
    });
    await Promise.all([work().finally(() => (isDone = true)), ...clients]);
  }

  async function moreRequests(count) {
    const goal = upstream.requests.length + count;
    await until(() => upstream.requests.length >= goal);
  }

  it("shares entries between two processes, but not between users", async () => {
    const [first, second] = await Promise.all([serve(), serve()]);
    expect(await ask(first, 1)).to.equal(1);
    await untilStored(1);
    expect(await ask(second, 1)).to.equal(1);
    expect(await ask(second, 1, "token-of-bo")).to.equal(2);
  });

  it("puts no credential in Redis", async () => {
    await ask(await serve(), 1);
    expect(upstream.requests[0].url).to.include("query-secret");
    expect(upstream.requests[0].headers.authorization).to.include("token-of-ann");
    await untilStored(1);
    const stored = [await redis.call("KEYS", "*"), await storedValues()];
    expect(stored.join()).not.to.match(/token-of-ann|query-secret/);
  });

  for (const [fault, repair] of [
    ["kill", "start"],
    ["pause", "resume"],
  ]) {
    it(`answers every request through a ${fault} of Redis, and then caches again`, async () => {
      const [first, second] = await Promise.all([serve(), serve()]);
      await underLoad(async () => {
        await moreRequests(20);
        await redis[fault]();
        await Promise.all(servers.map((server) => server.logged("is unavailable")));
        await moreRequests(200);
        await redis[repair]();
        await untilShared(first, second);
      });
      await untilShared(second, first);
      for (const server of servers) {
        expect(timesLogged(server, "is unavailable"), server.stderr).to.equal(1);
        expect(timesLogged(server, "is connected"), server.stderr).to.equal(2);
        // The tool adds one a second for the two seconds until a paused Redis counts as down.
        expect(timesLogged(server, "warn:"), server.stderr).to.be.at.most(4);
      }
    });

    it(`starts after a ${fault} of Redis, and queues nothing for its return`, async () => {
      await redis[fault]();
      const server = await serve();
      expect([await ask(server, 1), await ask(server, 1)]).to.deep.equal([1, 2]);
      await redis[repair]();
      await server.logged("is connected");
      expect(await redis.call("DBSIZE")).to.equal(0);
      await untilShared(server, server);
    });

    it(`stops cleanly after a ${fault} of Redis`, async () => {
      const server = await serve();
      await redis[fault]();
      expect(await server.stop()).to.equal(0);
    });
  }

  it("serves nothing that Redis refused to outdate, and makes up for it later", async () => {
    const [first, second] = await Promise.all([serve(), serve()]);
    await ask(first, 1);
    await untilStored(1);
    const before = await storedValues();
    await redis.call("CONFIG", "SET", "min-replicas-to-write", "1");
    await first.query("mutation { touch(id: 1) }");
    expect(await ask(first, 1)).to.equal(3);
    await redis.call("CONFIG", "SET", "min-replicas-to-write", "0");
    // The write's two marks, for reads and for searches.
    await until(
      async () => (await storedValues()).filter((it) => !before.includes(it)).length === 2,
    );
    expect(await ask(second, 1)).to.equal(4);
  });

  it("says goodbye to Redis when it stops", async () => {
    const server = await serve();
    expect(await server.stop()).to.equal(0);
    expect(await redis.call("INFO", "commandstats")).to.include("cmdstat_quit:calls=1");
    expect(server.stderr).not.to.include("warn:");
  });

  it("warns once about a Redis that is full", async () => {
    const server = await serve();
    await redis.call("CONFIG", "SET", "maxmemory", "1");
    for (let id = 1; id <= 5; id++) await ask(server, id);
    await redis.call("CONFIG", "SET", "maxmemory", "0");
    await untilShared(server, server);
    await server.logged("can set again");
    expect(timesLogged(server, "cannot set entries: OOM")).to.equal(1);
  });

  it("reports a wrong password without printing it", async () => {
    const server = await serve(`redis://:not-the-one@127.0.0.1:${redis.port}`);
    await ask(server, 1);
    expect(server.stderr).to.include("WRONGPASS").and.not.include("not-the-one");
  });

  it("does not fall back to database 0 when the one it was given does not exist", async () => {
    const server = await serve(`${redis.url}/99`);
    expect([await ask(server, 1), await ask(server, 1)]).to.deep.equal([1, 2]);
    expect(server.stderr).to.include("DB index is out of range").and.not.include("is connected");
    expect(await redis.call("DBSIZE")).to.equal(0);
  });

  it("reaches the standard httpCall in a tools module's own std", async () => {
    const library = pathToFileURL(`${compiledPackage()}/dist/index.js`);
    folder.write({
      "tools.mjs": `import { std as base } from "${library}"; export const std = { ...base };`,
    });
    const server = await serve(redis.url, "--tools", `${folder.path}/tools.mjs`);
    await ask(server, 1);
    await untilStored(1);
    expect(upstream.requests[0].headers["user-agent"]).to.equal("bridgeflow");
    expect(server.stderr).not.to.include("does not reach");
  });

  it("warns that it cannot reach a tools module's own httpCall", async () => {
    folder.write({ "tools.mjs": "export const std = { httpCall: () => ({}) };" });
    const server = await serve(redis.url, "--tools", `${folder.path}/tools.mjs`);
    expect(server.stderr).to.include("--redis does not reach the `std.httpCall`");
  });
});
