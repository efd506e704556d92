import { join } from "node:path";
import { expect } from "chai";
import { build } from "esbuild";
import { auditServer } from "graphql-http";
import { startUpstream } from "../support/upstream.js";
import { fixtures, requireRuntime } from "./support.js";

describe("createGateway in workerd, without nodejs_compat", () => {
  let upstream;
  let worker;
  let url;

  before(async () => {
    upstream = await startUpstream((request) => ({ json: { skus: [request.url, "b"] } }));
    const { outputFiles } = await build({
      entryPoints: [join(fixtures, "gateway-worker/worker.js")],
      bundle: true,
      format: "esm",
      conditions: ["workerd", "worker"],
      define: { UPSTREAM: JSON.stringify(upstream.url) },
      // Without the project's `paths`, the package's exports lead to dist/, as they do for a user.
      tsconfigRaw: {},
      write: false,
    });
    const { Miniflare } = requireRuntime("miniflare");
    worker = new Miniflare({
      modules: [{ type: "ESModule", path: "worker.js", contents: outputFiles[0].text }],
      compatibilityDate: "2026-04-01",
      // A worker's bindings come as the second argument of `fetch`.
      bindings: { SECRET: "unused" },
      host: "127.0.0.1",
      cf: false,
    });
    url = new URL("/graphql", await worker.ready).href;
  });
  after(() => Promise.all([worker?.dispose(), upstream?.close()]));

  it("answers a query that calls an upstream, also once its plan is warm", async () => {
    const query = "query ($id: ID!) { order(id: $id) { lines { sku } } }";
    for (let id = 0; id < 20; id++) {
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ query, variables: { id } }),
      });
      const lines = [{ sku: `/orders/${id}` }, { sku: "b" }];
      expect(await response.text()).to.equal(JSON.stringify({ data: { order: { lines } } }));
      expect(response.headers.get("access-control-allow-origin")).to.equal("*");
    }
  });

  it("passes graphql-http's audit", async () => {
    const results = await auditServer({ url });
    expect(results.filter(({ status }) => status !== "ok")).to.deep.equal([]);
  });
});
