import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { range } from "../support/graphql.js";
import { startServe, until } from "../support/serve.js";

const FILES = {
  "api.graphql":
    "type Query { echo(id: Int, text: String, times: Int, how: String): String, events: String }",
  "api.bridge": `version 1.5
    bridge Query.echo { with echo  with input as i  with output as o  echo <- i  o <- echo }
    bridge Query.events { with takeEvents  with output as o  o <- takeEvents }`,
  "tools.mjs": `
    import { AsyncLocalStorage } from "node:async_hooks";
    import { subscribe } from "node:diagnostics_channel";

    const storage = new AsyncLocalStorage();
    const events = [];
    subscribe("http.server.request.start", ({ request, response }) => {
      if (!request.headers.id) return;
      const emit = request.emit.bind(request);
      request.emit = (...args) => storage.run(Number(request.headers.id), emit, ...args);
      const end = response.end.bind(response);
      response.end = (...args) => {
        events.push("write " + request.headers.id + " as " + storage.getStore());
        return end(...args);
      };
    });
    // Time passes only where a test says so.
    let now = 0;
    performance.now = () => now;

    export function echo({ id, text, times = 1, how }) {
      events.push("run " + id);
      if (how === "slowly") now += 0.4;
      if (how === "crashing") setImmediate(() => { throw new Error("Crashed"); });
      const value = text.repeat(times) + id;
      return how === "later" ? new Promise((done) => setImmediate(done, value)) : value;
    }
    export const takeEvents = () => JSON.stringify(events.splice(0));`,
};

function requestFor(id, { text = "n", how = "" } = {}) {
  const body = JSON.stringify({ query: `{ echo(id: ${id}, text: "${text}", how: "${how}") }` });
  const headers = `host: a\r\nid: ${id}\r\ncontent-type: application/json`;
  const length = Buffer.byteLength(body);
  return `POST /graphql HTTP/1.1\r\n${headers}\r\ncontent-length: ${length}\r\n\r\n${body}`;
}

const valuesIn = ({ received }) => [...received.matchAll(/{"echo":"(.*?)"}/g)].map(([, it]) => it);

describe("bridgeflow serve, when many answers are ready at once", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write(FILES);
    server = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
  });
  after(() => server.stop());

  /** In one write, so that the server reads them in one turn. */
  async function send(text, { to = server, how = "write" } = {}) {
    const socket = connect(Number(new URL(to.url).port), "127.0.0.1");
    await once(socket, "connect");
    const client = { socket, received: "" };
    socket.setEncoding("utf8").on("data", (chunk) => (client.received += chunk));
    socket[how](text);
    return client;
  }

  async function answersTo(requests) {
    await server.query("{ events }");
    const client = await send(requests.join(""));
    await until(() => valuesIn(client).length === requests.length);
    client.socket.destroy();
    const events = JSON.parse((await server.query("{ events }")).data.events);
    return { values: valuesIn(client), events };
  }

  async function untilClosed(text, options) {
    const client = await send(text, options);
    await once(client.socket, "close");
    return client;
  }

  it("writes them after the last has run, each in its own async context", async () => {
    const ids = range(5);
    const { events } = await answersTo(ids.map((id) => requestFor(id)));
    const runs = ids.map((id) => `run ${id}`);
    expect(events).to.deep.equal([...runs, ...ids.map((id) => `write ${id} as ${id}`)]);
  });

  it("writes them sooner once the first has waited for a millisecond, and loses none", async () => {
    const ids = range(50);
    const { values, events } = await answersTo(ids.map((id) => requestFor(id, { how: "slowly" })));
    expect(values).to.deep.equal(ids.map((id) => `n${id}`));
    expect(events.indexOf("write 0 as 0")).to.equal(4);
    expect(events.indexOf("write 4 as 4")).to.equal(12);
  });

  it("keeps the order of small, large and non-ASCII answers on one connection", async () => {
    const texts = ["a", "b".repeat(20_000), "é😀", "c".repeat(20_000), "d"];
    const { values } = await answersTo(texts.map((text, id) => requestFor(id, { text })));
    expect(values).to.deep.equal(texts.map((text, id) => text + id));
  });

  for (const how of ["at once", "later"]) {
    it(`gives a client that closes its own side an answer that is ready ${how}`, async () => {
      const client = await untilClosed(requestFor(1, { how }), { how: "end" });
      expect(valuesIn(client)).to.deep.equal(["n1"]);
    });
  }

  const sequels = { "no HTTP": "???", "a CONNECT": "CONNECT a:1 HTTP/1.1\r\nhost: a\r\n\r\n" };
  for (const [name, sequel] of Object.entries(sequels)) {
    for (const [size, length] of Object.entries({ small: 1, large: 20_000 })) {
      it(`gives a ${size} answer though what follows its request is ${name}`, async () => {
        const query = encodeURIComponent(`{ echo(id: 1, text: "n", times: ${length}) }`);
        const request = `GET /graphql?query=${query} HTTP/1.1\r\nhost: a\r\n\r\n`;
        const client = await untilClosed(request + sequel);
        expect(client.received).to.match(/^HTTP\/1.1 200 /);
        expect(valuesIn(client)).to.deep.equal([`${"n".repeat(length)}1`]);
      });
    }
  }

  it("still refuses what is no HTTP", async () => {
    expect((await untilClosed("???")).received).to.match(/^HTTP\/1.1 400 /);
  });

  it("gives an answer though the process crashes while it waits", async () => {
    const doomed = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
    const client = await untilClosed(requestFor(1, { how: "crashing" }), { to: doomed });
    await doomed.logged("Crashed");
    expect(valuesIn(client)).to.deep.equal(["n1"]);
  });
});
