import { join } from "node:path";
import { expect } from "chai";
import { build } from "esbuild";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { fixtures, requireRuntime } from "./support.js";

const skusOf = (id) => [`${id}-1`, `${id}-2`, `${id}-3`];
const orderAt = ({ url }) => ({ json: { skus: skusOf(url.split("/").at(-1)) } });
const answerFor = (id) => ({
  data: { stock: "unknown", lines: skusOf(id).map((sku) => ({ price: `price of ${sku}` })) },
  batches: [3],
  timedOut: true,
});

describe("bridgeflow/core in workerd, without nodejs_compat", () => {
  let upstream;
  let worker;

  before(async () => {
    const { outputFiles } = await build({
      entryPoints: [join(fixtures, "worker/worker.js")],
      bundle: true,
      format: "esm",
      conditions: ["workerd", "worker"],
      loader: { ".bridge": "text" },
      // Without the project's `paths`, the package's exports lead to dist/, as they do for a user.
      tsconfigRaw: {},
      write: false,
    });
    upstream = await startUpstream();
    const { Miniflare } = requireRuntime("miniflare");
    worker = new Miniflare({
      modules: [{ type: "ESModule", path: "worker.js", contents: outputFiles[0].text }],
      compatibilityDate: "2026-04-01",
      bindings: { UPSTREAM: upstream.url },
      host: "127.0.0.1",
      cf: false,
    });
    await worker.ready;
  });
  beforeEach(() => Object.assign(upstream, { requests: [], respond: orderAt }));
  after(() => Promise.all([worker?.dispose(), upstream?.close()]));

  async function order(id, cache = 0) {
    const response = await fetch(new URL(`/?id=${id}&cache=${cache}`, await worker.ready));
    const text = await response.text();
    expect(response.status, text).to.equal(200);
    return JSON.parse(text);
  }

  /** So that the requests surely overlap. */
  function answerOnceThereAre(count) {
    upstream.respond = async (request) => {
      await until(() => upstream.requests.length >= count);
      return orderAt(request);
    };
  }

  it("runs an HTTP call, a batch and a timeout, for two requests in a row", async () => {
    expect(await order("a")).to.deep.equal(answerFor("a"));
    expect(await order("b")).to.deep.equal(answerFor("b"));
    expect(upstream.requests.map(({ url }) => url)).to.deep.equal(["/orders/a", "/orders/b"]);
  });

  it("keeps two requests at once apart", async () => {
    answerOnceThereAre(2);
    const answers = await Promise.all([order("c"), order("d")]);
    expect(answers).to.deep.equal([answerFor("c"), answerFor("d")]);
  });

  it("shares no call in flight between requests, but does share the cache", async () => {
    answerOnceThereAre(2);
    const answers = await Promise.all([order("e", 600), order("e", 600)]);
    expect(answers).to.deep.equal([answerFor("e"), answerFor("e")]);
    expect(await order("e", 600)).to.deep.equal(answerFor("e"));
    expect(upstream.requests).to.have.length(2);
  });

  describe("a bulk call that is paged and logged in", () => {
    const NAMES = ["one", "two", null, "one"];
    const urls = () => upstream.requests.map(({ url }) => url);

    function api({ url, headers }, nth) {
      if (url === "/token") return { json: { access_token: `token-${nth}` } };
      if (!headers.authorization?.startsWith("Bearer token-")) return { status: 401 };
      if (url === "/users?p=2") return { json: [{ id: 1, name: "one" }] };
      return { json: [{ id: 2, name: "two" }], headers: { link: '<?p=2>; rel="next"' } };
    }

    async function namesFor(client) {
      const body = JSON.stringify({ client, ids: [1, 2, 3, 1] });
      const response = await fetch(await worker.ready, { method: "POST", body });
      const text = await response.text();
      expect(response.status, text).to.equal(200);
      return JSON.parse(text).map(({ name }) => name ?? null);
    }

    it("keeps its token for later requests, until it is refused", async () => {
      upstream.respond = (request, nth) => (nth === 5 ? { status: 401 } : api(request, nth));
      expect([await namesFor("a"), await namesFor("a")]).to.deep.equal([NAMES, NAMES]);
      const pages = ["/users?id=1&id=2&id=3", "/users?p=2"];
      expect(urls()).to.deep.equal(["/token", ...pages, ...pages, "/token", pages[1]]);
      expect(upstream.requests.at(-1).headers.authorization).to.equal("Bearer token-6");
    });

    it("shares no login in flight between requests", async () => {
      upstream.respond = async (request, nth) => {
        await until(() => upstream.requests.length >= 2);
        return api(request, nth);
      };
      expect(await Promise.all([namesFor("b"), namesFor("b")])).to.deep.equal([NAMES, NAMES]);
      expect(urls().slice(0, 2)).to.deep.equal(["/token", "/token"]);
    });
  });
});
