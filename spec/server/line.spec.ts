import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { Line } from "../../lib/server/http/line.js";
import { useScratchFolder } from "../support/cli.js";
import { range } from "../support/graphql.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const filesFor = (upstream) => ({
  "api.graphql": "type Query { item(id: Int, path: String): Int, block: Int, starts: String }",
  "api.bridge": `version 1.5
    bridge Query.item {
      with std.httpCall as api  with noteStart  with input as i  with output as o
      noteStart.id <- i.id  force noteStart
      api.baseUrl = "${upstream.url}"  api.path <- i.path  api.http.dedupe = true
      o <- api.value
    }
    bridge Query.block { with block  with output as o  o <- block }
    bridge Query.starts { with takeStarts  with output as o  o <- takeStarts }`,
  "tools.mjs": `
    import { AsyncLocalStorage } from "node:async_hooks";
    import { subscribe } from "node:diagnostics_channel";
    import { existsSync, rmSync, writeSync } from "node:fs";

    const storage = new AsyncLocalStorage();
    const arrivals = new Map();
    subscribe("http.server.request.start", ({ request }) => {
      arrivals.set(Number(request.headers.id), turn);
      const emit = request.emit.bind(request);
      request.emit = (...args) => storage.run(Number(request.headers.id), emit, ...args);
    });

    const starts = [];
    let turn = 0;
    let isCounting = false;
    function countTurns() {
      turn++;
      if (isCounting) setImmediate(countTurns);
    }
    export function noteStart({ id }) {
      if (!isCounting) setImmediate(countTurns);
      isCounting = true;
      starts.push({ id, turn, arrival: arrivals.get(id), stored: storage.getStore() });
    }
    export function takeStarts() {
      isCounting = false;
      return JSON.stringify(starts.splice(0));
    }
    export const context = () => ({ user: "someone" });
    export function block() {
      writeSync(2, "Blocked\\n");
      while (!existsSync("unblock"));
      rmSync("unblock");
      return 1;
    }`,
});

function requestFor(id, path = `/${id}`) {
  const body = JSON.stringify({ query: `{ item(id: ${id}, path: "${path}") }` });
  const headers = `host: a\r\nid: ${id}\r\ncontent-type: application/json`;
  return `POST /graphql HTTP/1.1\r\n${headers}\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
}

describe("bridgeflow serve, when many requests arrive at once", () => {
  const folder = useScratchFolder({ shared: true });
  let upstream, server;
  before(async () => {
    upstream = await startUpstream();
    folder.write(filesFor(upstream));
    server = await startServe([".", "--tools", "tools.mjs", "--max-wait", "60000"], {
      cwd: folder.path,
    });
  });
  beforeEach(() => {
    upstream.requests.length = 0;
    upstream.respond = ({ url }) => ({ json: { value: Number(url.slice(1)) } });
  });
  after(() => Promise.all([server.stop(), upstream.close()]));

  async function open() {
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    await once(socket, "connect");
    return socket;
  }

  const takeStarts = async () => JSON.parse((await server.query("{ starts }")).data.starts);

  /** In one write, so that the server reads them in one turn. */
  async function sendTogether(requests) {
    const socket = await open();
    let received = "";
    socket.on("data", (chunk) => (received += chunk)).write(requests.join(""));
    const values = () => [...received.matchAll(/{"item":(\d+)}/g)].map(([, it]) => Number(it));
    await until(() => values().length === requests.length);
    socket.destroy();
    return { values: values(), starts: await takeStarts() };
  }

  const turnsOf = (starts) => new Set(starts.map(({ turn }) => turn)).size;

  it("starts a few in each turn, in order, and each in its own async context", async () => {
    const ids = range(80);
    const { values, starts } = await sendTogether(ids.map((id) => requestFor(id)));
    expect(values).to.deep.equal(ids);
    expect(starts.map(({ id }) => id)).to.deep.equal(ids);
    expect(starts.map(({ stored }) => stored)).to.deep.equal(ids);
    expect(turnsOf(starts)).to.be.at.least(9);
  });

  it("lets them share one call", async () => {
    const { respond } = upstream;
    let release;
    const released = new Promise((resolve) => (release = resolve));
    upstream.respond = (request) => released.then(() => respond(request));
    const sent = sendTogether(range(80).map((id) => requestFor(id, "/7")));
    let started = 0;
    await until(async () => (started += (await takeStarts()).length) === 80);
    release();
    expect((await sent).values).to.deep.equal(new Array(80).fill(7));
    expect(upstream.requests).to.have.length(1);
  });

  it("does not wait for the upstream", async () => {
    const ids = range(300);
    const { respond } = upstream;
    const allHaveCome = until(() => upstream.requests.length === ids.length);
    upstream.respond = (request) => allHaveCome.then(() => respond(request));
    const { values } = await sendTogether(ids.map((id) => requestFor(id)));
    expect(values).to.deep.equal(ids);
  });

  for (const [how, connections] of [
    ["on a connection of its own", 100],
    ["pipelined", 1],
  ] as const) {
    it(`does not start one whose client has left the line: ${how}`, async () => {
      const sockets = await Promise.all(range(connections).map(open));
      for (const socket of sockets) {
        socket.write("GET /health HTTP/1.1\r\nhost: a\r\n\r\n");
        await once(socket, "data");
      }
      server.stderr = "";
      const blocked = server.query("{ block }");
      await server.logged("Blocked");
      for (const id of range(100)) sockets[id % connections].write(requestFor(id));
      await Promise.all(sockets.map((socket) => once(socket.end(), "finish")));
      folder.write({ unblock: "" });
      await blocked;
      expect((await takeStarts()).length).to.be.within(1, 50);
    });
  }
});

describe("the line of requests", () => {
  /** Admits all in one turn. The first to start holds the event loop for a slow turn. */
  async function fatesIn(line, sizes) {
    const fates = [];
    for (const [index, bytes] of sizes.entries()) {
      const start = () => {
        fates[index] = "started";
        for (const end = performance.now() + 30; performance.now() < end;);
      };
      line.admit({ bytes, start, refuse: () => (fates[index] = "refused") });
    }
    await until(() => sizes.every((_, index) => fates[index]));
    return fates;
  }

  it("refuses those that have waited too long, and keeps one going", async () => {
    const fates = await fatesIn(new Line(10), [0, 0, 0, 0]);
    expect(fates).to.deep.equal(["started", "started", "refused", "refused"]);
  });

  it("refuses one that it has no room for", async () => {
    const fates = await fatesIn(new Line(60_000, 1_000_000), [0, 600_000, 600_000, 0]);
    expect(fates).to.deep.equal(["started", "started", "refused", "started"]);
  });
});
