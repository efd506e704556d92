import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { parseBridge } from "../../lib/core.js";
import { createGateway } from "../../lib/gateway/create.js";
import { useScratchFolder } from "../support/cli.js";
import { sleep } from "../support/engine.js";
import { range } from "../support/graphql.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { deferred } from "../upstream/transports.js";

const SCHEMA = `
  type Query { read(path: String): Int }
  type Mutation {
    write(path: String): Int
    both(path: String, how: String): Int
    order(path: String): Order
  }
  type Order { id: Int, notice: Int, stamp: Int }`;

const bridgesFor = (upstream) => `version 1.5
  tool api from std.httpCall {
    .baseUrl = "${upstream.url}"
    .method = POST
  }
  bridge Query.read {
    with api  with input as i  with output as o
    api.method = GET  api.path <- i.path
    o <- api.n
  }
  bridge Mutation.write {
    with api  with input as i  with output as o
    api.path <- i.path
    o <- api.n
  }
  bridge Mutation.both {
    with api  with api as first  with api as second  with broken  with input as i  with output as o
    first.path = "/first"
    second.path <- i.path
    broken.after <- second.n
    force first
    force second
    undo first <- api(method = DELETE, path = "/first")
    o <- i.how == "panic" ? (broken.n catch panic "Stop") : broken.n
  }
  bridge Mutation.order {
    with api as save  with api as notify  with broken  with input as i  with output as o
    save.path = "/save"
    notify.path <- i.path
    o.id <- save.n
    o.notice <- notify.n
    o.stamp <- broken.n
  }`;

const TOOLS = `
  export const broken = async () => { throw new Error("A secret"); };
  export const context = ({ headers }) => headers.slow && new Promise((done) => setTimeout(done, 400));`;

const REPLIES = {
  "/lost": (response) => response.socket.destroy(),
  "/refused": { status: 409 },
  "/silent": () => {},
};

function useUpstream() {
  const state = { upstream: undefined, held: deferred() };
  state.seen = () => state.upstream.requests.map(({ url }) => url);
  state.reached = (url) => until(() => state.seen().includes(url));
  before(async () => {
    state.upstream = await startUpstream(async ({ url }) => {
      if (url === "/held") await state.held.promise;
      return REPLIES[url] ?? { json: { n: 1 } };
    });
  });
  beforeEach(() => {
    state.upstream.requests.length = 0;
    state.held = deferred();
  });
  after(() => state.upstream.close());
  return state;
}

function serveIn(folder, upstream, flags) {
  folder.write({ "a.graphql": SCHEMA, "a.bridge": bridgesFor(upstream), "tools.mjs": TOOLS });
  const args = [".", "--tools", "tools.mjs", "--log-format", "text", ...flags];
  return startServe(args, { cwd: folder.path });
}

for (const way of ["serve", "createGateway"]) {
  describe(`the failed writes of a mutation, through ${way}`, () => {
    const folder = useScratchFolder({ shared: true });
    const state = useUpstream();
    let server, query;
    before(async () => {
      if (way === "serve") {
        server = await serveIn(folder, state.upstream, ["--timeout", "1000"]);
        query = server.query;
        return;
      }
      const tools = { broken: () => Promise.reject(new Error("A secret")) };
      const document = parseBridge(bridgesFor(state.upstream));
      const gateway = createGateway(SCHEMA, document, { tools, toolTimeoutMs: 1000 });
      query = async (text) => {
        const headers = { "content-type": "application/json" };
        const init = { method: "POST", headers, body: JSON.stringify({ query: text }) };
        return (await gateway.fetch("http://gateway/graphql", init)).json();
      };
    });
    after(() => server?.stop());

    for (const [what, input, code, undone] of [
      ["a masked error", 'path: "/made"', "INTERNAL_SERVER_ERROR", false],
      ["a panic", 'path: "/made", how: "panic"', "BRIDGE_PANIC", false],
      ["a lost connection", 'path: "/lost"', "UPSTREAM_REQUEST_FAILED", false],
      ["a timeout", 'path: "/silent"', "UPSTREAM_TIMEOUT", false],
      ["a refusal", 'path: "/refused"', "UPSTREAM_HTTP_ERROR", undefined],
    ]) {
      it(`has undone: ${undone} on ${what}`, async () => {
        const { errors } = await query(`mutation { both(${input}) }`);
        expect(errors).to.have.length(1);
        expect([errors[0].extensions.code, errors[0].extensions.undone]).to.eql([code, undone]);
        expect(JSON.stringify(errors)).not.to.match(/secret|127\.0/);
      });
    }

    it("lists those that no selected field reads beside the data, masked", async () => {
      const { data, errors } = await query('mutation { order(path: "/refused") { id } }');
      expect(data).to.eql({ order: { id: 1 } });
      expect(errors.map(({ message, path }) => [message, path])).to.have.deep.members([
        ["The upstream service answered with status 409", ["order"]],
        ["Unexpected error.", ["order"]],
      ]);
    });
  });
}

describe("a client that leaves bridgeflow serve", () => {
  const folder = useScratchFolder();
  const state = useUpstream();
  const TWO_WRITES = `mutation Move { a: write(path: "/held") ...Rest }
    fragment Rest on Mutation { order(path: "/refused") { id } }`;
  let server;
  const start = async (...flags) => (server = await serveIn(folder, state.upstream, flags));
  afterEach(() => {
    state.held.resolve();
    return server.stop();
  });

  async function sendAndLeave(body, hasBegun = () => state.reached("/held"), headers = {}) {
    const client = new AbortController();
    server.post(body, { signal: client.signal, headers }).catch(() => {});
    await hasBegun();
    client.abort();
    await sleep(100);
  }

  it("stops no root field of its mutation, which is logged and counted at its end", async () => {
    await start("--access-log", "--metrics");
    await sendAndLeave({ query: TWO_WRITES });
    state.held.resolve();
    await server.logged("[serve] request");
    expect(server.stderr).to.match(/operation: 'Move'.* status: 499.* calls: 4, errors: 2/);
    const metrics = await server.send({ path: "/metrics" });
    expect(metrics.text).to.match(/request_errors_total{[^}]*"Move"[^}]*} 1/);
  });

  it("aborts the query of a batch, and not its mutation", async () => {
    await start("--max-batch", "2");
    const batch = [{ query: '{ read(path: "/silent") }' }, { query: TWO_WRITES }];
    await sendAndLeave(batch, () => until(() => state.seen().length === 2));
    await state.upstream.requests.find(({ url }) => url === "/silent").closed;
    state.held.resolve();
    await state.reached("/save");
  });

  it("has its mutations run that were waiting in line", async () => {
    // On a busy machine, the default would turn the last of them away.
    await start("--max-wait", "60000");
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    await once(socket, "connect");
    const body = JSON.stringify({ query: 'mutation { write(path: "/made") }' });
    const headers = `host: a\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`;
    socket.end(
      range(100)
        .map(() => `POST /graphql HTTP/1.1\r\n${headers}\r\n\r\n${body}`)
        .join(""),
    );
    await until(() => state.seen().length === 100);
    socket.destroy();
  });

  it("has its mutation finished across a reload", async () => {
    await start("--watch");
    await sendAndLeave({ query: TWO_WRITES });
    folder.write({ "b.graphql": "type Query { b: Int }" });
    await server.logged("Reloaded");
    state.held.resolve();
    await state.reached("/save");
  });

  it("has a shutdown wait for a mutation that has no call in flight", async () => {
    await start();
    await server.query("{ __typename }");
    const query = 'mutation { write(path: "/made") }';
    await sendAndLeave({ query }, () => sleep(100), { slow: "yes" });
    expect(await server.stop()).to.equal(0);
    expect(state.seen()).to.eql(["/made"]);
  });

  for (const flags of [[], ["--workers", "2"]]) {
    it(`has a shutdown wait for its mutation ${flags.join(" ")}`, async () => {
      await start(...flags);
      await sendAndLeave({ query: TWO_WRITES });
      server.signal("SIGTERM");
      await server.logged("Stopping on SIGTERM");
      await sleep(200);
      state.held.resolve();
      expect(await server.exited).to.equal(0);
      expect(state.seen()).to.include("/save");
    });

    it(`has the mutation logged that a shutdown cuts ${flags.join(" ")}`, async () => {
      await start("--drain-timeout", "1", ...flags);
      await sendAndLeave({ query: TWO_WRITES });
      expect(await server.stop()).to.equal(1);
      expect(server.stderr).to.include(
        "[serve] mutation cut short { operation: 'Move', fields: [ 'write', 'order' ] }",
      );
    });
  }

  it("names no skipped field of a mutation that a shutdown cuts", async () => {
    await start("--drain-timeout", "1");
    const query = `mutation Move($skips: Boolean!) {
      write(path: "/held") order(path: "/refused") @skip(if: $skips) { id } }`;
    await sendAndLeave({ query, variables: { skips: true } });
    expect(await server.stop()).to.equal(1);
    expect(server.stderr).to.include("cut short { operation: 'Move', fields: [ 'write' ] }");
  });
});
