import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { BridgeTimeoutError, createGateway } from "../../lib/index.js";
import { never, onBothExecutors, rejection, sleep } from "../support/engine.js";
import { documentOf, onEveryEngine, wired } from "../support/graphql.js";
import { startServe } from "../support/serve.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

const hang = () => () => {};
const sdl = "type Query { q: String }";
const wires = (url, setting) =>
  `with std.httpCall as api\n api.baseUrl = "${url}"\n ${setting}\n o <- api`;
const impatient = (url) => wired("Query.q", wires(url, "api.http.timeoutMs = 20"));
const SHOWN = {
  message: "The upstream service did not answer in time",
  path: ["q"],
  extensions: { code: "UPSTREAM_TIMEOUT" },
};

onBothTransports("http.timeoutMs", (create) => {
  const upstream = useUpstream(hang);
  const tools = () => ({ std: { httpCall: create() } });

  it("ends a direct call, and closes its request", async () => {
    const error = await rejection(create()({ baseUrl: upstream.url, http: { timeoutMs: "100" } }));
    expect(error).to.be.instanceOf(BridgeTimeoutError);
    await Promise.all(upstream.requests.map(({ closed }) => closed));
  });

  onBothExecutors("in a bridge", (run) => {
    const limitedTo = (limit, options) =>
      run(wires(upstream.url, `api.http.timeoutMs = ${limit}`), { tools: tools(), ...options });

    it("may be shorter than the default", async () => {
      expect(await failureOf(limitedTo(20, {}))).to.include("timed out after 20");
    });

    it("may be longer than the default, or 0 for none", async () => {
      upstream.respond = () => sleep(30).then(() => ({ json: "late" }));
      for (const limit of [60_000, 0]) {
        expect((await limitedTo(limit, { toolTimeoutMs: 1 })).data).to.equal("late");
      }
    });

    it("holds when a user's tool stands between", async () => {
      const inner = create();
      const options = { tools: { std: { httpCall: (input, context) => inner(input, context) } } };
      expect(await failureOf(limitedTo(20, options))).to.include("timed out after 20");
    });
  });

  onEveryEngine("a timeout", (serve) => {
    it("has the code UPSTREAM_TIMEOUT and its original error, whichever limit it met", async () => {
      for (const [setting, toolTimeoutMs] of [
        ["api.http.timeoutMs = 20", undefined],
        ["", 20],
        ["api.id = 1\n api.http.batch.by = id", 20],
      ]) {
        const text = wired("Query.q", wires(upstream.url, setting));
        const { errors } = await serve({ sdl, text, tools: tools(), toolTimeoutMs }).raw("{ q }");
        expect(errors[0].extensions).to.eql({ code: "UPSTREAM_TIMEOUT" });
        expect(errors[0].originalError).to.be.instanceOf(BridgeTimeoutError);
      }
    });

    it("has no such code from another tool", async () => {
      const text = wired("Query.q", "with never\n o <- never");
      const { errors } = await serve({ sdl, text, tools: { never }, toolTimeoutMs: 5 })("{ q }");
      expect(errors[0]).not.to.have.property("extensions");
    });
  });

  it("is not masked by createGateway", async () => {
    const gateway = createGateway(sdl, documentOf(impatient(upstream.url)), { tools: tools() });
    const response = await gateway.fetch("http://127.0.0.1/graphql?query={q}");
    expect((await response.json()).errors[0]).to.deep.include(SHOWN);
  });
});

describe("a timeout of httpCall under serve", () => {
  const upstream = useUpstream(hang);
  let folder, server;
  afterEach(async () => {
    await server?.stop();
    await rm(folder, { recursive: true });
  });

  it("is not masked", async () => {
    folder = await mkdtemp(join(tmpdir(), "bridgeflow-"));
    await writeFile(join(folder, "schema.graphql"), sdl);
    await writeFile(join(folder, "q.bridge"), `version 1.5\n${impatient(upstream.url)}`);
    server = await startServe([folder, "--schema", folder]);
    expect((await server.query("{ q }")).errors[0]).to.deep.include(SHOWN);
  }).timeout(30_000);
});
