import { createHash } from "node:crypto";
import { expect } from "chai";
import { createGateway, parseBridge } from "../../lib/index.js";
import { startUpstream } from "../support/upstream.js";
import { ask, HELLO, posting, useGateways } from "./fixture.js";

const SCHEMA = "type Query { cached: Int, guarded: Int }";
const bridgesFor = ({ url }) => `version 1.5
  bridge Query.cached {
    with std.httpCall as api
    with output as o
    api.baseUrl = "${url}"
    api.cache = 600
    o <- api.nth
  }
  tool guarded from std.httpCall {
    .baseUrl = "${url}"
    .cache = 0
    .http.oauth2.tokenUrl = "${url}/token"
    .http.oauth2.clientId = "gateway"
    .http.oauth2.clientSecret = "secret"
  }
  bridge Query.guarded { with guarded  with output as o  o <- guarded.nth }`;

describe("two gateways in one process", () => {
  const gateways = useGateways();
  let upstream;
  beforeEach(async () => {
    upstream = await startUpstream((_, nth) => ({ json: { nth, access_token: `token-${nth}` } }));
  });
  afterEach(() => upstream.close());

  const callers = {
    createGateway: () => createGateway(SCHEMA, parseBridge(bridgesFor(upstream))),
    loadGateway(options) {
      gateways.folder.write({ "api.graphql": SCHEMA, "api.bridge": bridgesFor(upstream) });
      return gateways.loadGateway(options);
    },
  };

  for (const [maker, makeCaller] of Object.entries(callers)) {
    describe(`of ${maker}`, () => {
      it("share no cache", async () => {
        const [a, b] = [await makeCaller(), await makeCaller()];
        const seen = [];
        for (const it of [a, b, a, b]) seen.push((await ask(it, "{ cached }")).data.cached);
        expect(seen).to.deep.equal([1, 2, 1, 2]);
      });

      it("share no login", async () => {
        const [a, b] = [await makeCaller(), await makeCaller()];
        for (const it of [a, b, a, b]) await ask(it, "{ guarded }");
        const calls = upstream.requests.filter(({ url }) => url !== "/token");
        expect(calls.map(({ headers }) => headers.authorization)).to.deep.equal(
          [1, 3, 1, 3].map((nth) => `Bearer token-${nth}`),
        );
      });

      it("share no persisted query", async () => {
        const [a, b] = [await gateways[maker](), await gateways[maker]()];
        const sha256Hash = createHash("sha256").update("{ hello }").digest("hex");
        const extensions = { persistedQuery: { version: 1, sha256Hash } };
        const send = (it, query) => ask(it, "", { body: JSON.stringify({ query, extensions }) });
        await send(a, "{ hello }");
        expect(await send(a)).to.deep.equal(HELLO);
        expect((await send(b)).errors[0].message).to.equal("PersistedQueryNotFound");
      });

      it("share no log", async () => {
        const logs = { A: [], B: [] };
        const made = [];
        for (const [name, lines] of Object.entries(logs)) {
          const logger = { info: ({ operation }) => lines.push(operation) };
          made.push([name, await gateways[maker]({ logger, accessLog: true })]);
        }
        for (const [name, gateway] of made) await ask(gateway, `query ${name} { hello }`);
        expect(logs).to.deep.equal({ A: ["A"], B: ["B"] });
      });

      it("do not wait for each other to close", async () => {
        const [a, b] = [await gateways[maker](), await gateways[maker]()];
        const answer = b.fetch("/graphql?query={held}");
        await a.close();
        expect((await b.fetch("/graphql", posting("{ hello }"))).status).to.equal(200);
        b.calls[0].release();
        await answer;
      });
    });
  }

  it("share no metric", async () => {
    const make = () => callers.loadGateway({ metrics: true });
    const [a, b] = [await make(), await make()];
    await ask(a, "query Mine { cached }");
    const scrape = async ({ fetch }) => (await fetch("/metrics")).text();
    for (const sample of ['operation="Mine"', "bridge_tool_calls_total{"]) {
      expect(await scrape(a)).to.include(sample);
      expect(await scrape(b)).not.to.include(sample);
    }
  });

  describe("with a proxy for one", () => {
    const { env } = process;
    beforeEach(() => (process.env = { ...env, NO_PROXY: "", no_proxy: "" }));
    afterEach(() => (process.env = env));

    it("send nothing else through it", async () => {
      const proxy = await gateways.listen((_request, response) => {
        response.writeHead(200, { "content-type": "application/json" }).end('{"nth":-1}');
      });
      const [a, b] = [await callers.loadGateway({ proxy }), await callers.loadGateway()];
      expect((await ask(a, "{ cached }")).data).to.deep.equal({ cached: -1 });
      expect((await ask(b, "{ cached }")).data).to.deep.equal({ cached: 1 });
      expect(await (await fetch(upstream.url)).json()).to.include({ nth: 2 });
    });
  });
});
