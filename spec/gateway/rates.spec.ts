import { expect } from "chai";
import { startServe } from "../support/serve.js";
import { ask, bearer, bridge, gatewayOf, ISSUER, useGatewayFolder } from "./access/support.js";

const SCHEMA = "type Query { call(n: Int): Int @public, address: String @public }";
const ADDRESS = bridge("Query.address", "with context as c", "o <- c.address");
const CALL = bridge("Query.call", "with probe as p", "with input as i", "p.n <- i.n", "o <- p.n");

describe("rate limits", () => {
  const folder = useGatewayFolder();
  let calls;
  const tools = { probe: async (input) => (calls++, input) };
  const addressOf = (request) => request.headers.get("x-peer") ?? "192.0.2.1";
  const open = (options) =>
    gatewayOf(SCHEMA, [ADDRESS, CALL], { tools, addressOf, maxBatch: 5, ...options });
  beforeEach(() => (calls = 0));

  async function statusesOf(gateway, callers) {
    const statuses = [];
    for (const headers of callers) statuses.push((await ask(gateway, "{ call }", headers)).status);
    return statuses;
  }

  it("refuses past the limit, says when to come back, and runs nothing", async () => {
    const gateway = open({ rateLimit: "2/1h" });
    expect(await statusesOf(gateway, [{}, {}])).to.deep.equal([200, 200]);
    const { status, headers, codes } = await ask(gateway, "{ call }");
    expect([status, codes, calls]).to.deep.equal([429, ["RATE_LIMITED"], 2]);
    expect(Number(headers.get("retry-after"))).to.be.within(3000, 3600);
  });

  it("counts each operation of a batch, and none of a batch that it refuses", async () => {
    const gateway = open({ rateLimit: "3/1h" });
    const batch = ["{ call }", "{ call }"];
    expect((await ask(gateway, batch)).status).to.equal(200);
    expect((await ask(gateway, batch)).status).to.equal(429);
    expect(await statusesOf(gateway, [{}, {}])).to.deep.equal([200, 429]);
    expect(calls).to.equal(3);
  });

  it("admits no more than the limit of requests that come at once", async () => {
    const gateway = open({ rateLimit: "3/1h" });
    await Promise.all(Array.from({ length: 10 }, () => ask(gateway, "{ call }")));
    expect(calls).to.equal(3);
  });

  it("knows a caller by issuer and sub, or else by address", async () => {
    const gateway = open({ ...ISSUER, jwtIssuer: ["test", "other"], rateLimit: "1/1h" });
    const [ann, bob] = [await bearer({ sub: "ann" }), await bearer({ sub: "bob" })];
    const fresh = [ann, bob, await bearer({ sub: "ann", iss: "other" }), {}];
    expect(await statusesOf(gateway, fresh)).to.deep.equal([200, 200, 200, 200]);
    const known = [
      { ...ann, "x-peer": "192.0.2.9" },
      await bearer({ sub: "bob", jti: "2" }),
      await bearer(),
    ];
    expect(await statusesOf(gateway, known)).to.deep.equal([429, 429, 429]);
  });

  it("takes an IPv6 /64 for one caller, and IPv4 in either form", async () => {
    const peers = [
      "2001:db8::1",
      "2001:DB8:0:0:f::2",
      "2001:db8:0:1::1",
      "::ffff:192.0.2.1",
      "::ffff:192.0.2.2",
      "192.0.2.1",
    ];
    const statuses = await statusesOf(
      open({ rateLimit: "1/1h" }),
      peers.map((it) => ({ "x-peer": it })),
    );
    expect(statuses).to.deep.equal([200, 429, 200, 200, 200, 429]);
  });

  it("reads X-Forwarded-For only as far as proxies are trusted", async () => {
    const headers = { "x-forwarded-for": "192.0.2.7, 192.0.2.8, 192.0.2.9:80" };
    for (const [trustProxy, address] of [
      [undefined, "192.0.2.1"],
      [1, "192.0.2.9"],
      [2, "192.0.2.8"],
    ]) {
      expect((await ask(open({ trustProxy }), "{ address }", headers)).data).to.deep.equal({
        address,
      });
    }
    const callers = ["192.0.2.5, 192.0.2.9", "192.0.2.6, 192.0.2.9", "192.0.2.8"].map((it) => ({
      "x-forwarded-for": it,
    }));
    expect(await statusesOf(open({ rateLimit: "1/1h", trustProxy: 1 }), callers)).to.deep.equal([
      200, 429, 200,
    ]);
    expect(await statusesOf(open({ rateLimit: "1/1h" }), callers)).to.deep.equal([200, 429, 429]);
  });

  it("charges for upstream requests, and never cuts an operation short", async () => {
    const gateway = open({ upstreamRateLimit: "2/1h" });
    for (let turn = 0; turn < 3; turn++) {
      expect((await ask(gateway, "{ address }")).status).to.equal(200);
    }
    const { body } = await ask(gateway, "{ a: call(n: 1) b: call(n: 2) c: call(n: 3) }");
    expect(body).to.deep.equal({ data: { a: 1, b: 2, c: 3 } });
    expect(await statusesOf(gateway, [{}, { "x-peer": "192.0.2.2" }])).to.deep.equal([429, 200]);
  });

  for (const flag of ["--rate-limit", "--upstream-rate-limit"]) {
    it(`shares the count of ${flag} among workers`, async () => {
      folder.fill(SCHEMA, [ADDRESS, CALL]);
      folder.write({ "tools.mjs": "export const probe = async () => ({ n: process.pid });" });
      const flags = [flag, "4/1h", "--workers", "2", "--tools", "tools.mjs"];
      const server = await startServe([".", ...flags], { cwd: folder.path });
      try {
        const statuses = [];
        for (let turn = 0; turn < 8; turn++) {
          // A connection of its own, which goes to the next worker.
          const headers = { "content-type": "application/json" };
          const request = { method: "POST", agent: false, headers, body: '{"query":"{ call }"}' };
          statuses.push((await server.send(request)).status);
        }
        expect(statuses).to.deep.equal([200, 200, 200, 200, 429, 429, 429, 429]);
      } finally {
        await server.stop();
      }
    });
  }
});
