import { once } from "node:events";
import { connect } from "node:net";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe, until } from "../support/serve.js";

const FILES = {
  "api.graphql": "type Query { echo(id: Int, text: String): String, events: String }",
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
    export function echo({ id, text }) {
      events.push("run " + id);
      return text + id;
    }
    export const takeEvents = () => JSON.stringify(events.splice(0));`,
};

function requestFor(id, text = "n") {
  const body = JSON.stringify({ query: `{ echo(id: ${id}, text: "${text}") }` });
  const headers = `host: a\r\nid: ${id}\r\ncontent-type: application/json`;
  const length = Buffer.byteLength(body);
  return `POST /graphql HTTP/1.1\r\n${headers}\r\ncontent-length: ${length}\r\n\r\n${body}`;
}

const upTo = (length) => Array.from({ length }, (_, index) => index);

describe("bridgeflow serve, when many answers are ready at once", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write(FILES);
    server = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
  });
  after(() => server.stop());

  /** In one write, so that the server reads them in one turn. */
  async function sendTogether(requests, how = "write") {
    const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
    await once(socket, "connect");
    let received = "";
    socket.setEncoding("utf8").on("data", (chunk) => (received += chunk));
    socket[how](requests.join(""));
    const values = () => [...received.matchAll(/{"echo":"(.*?)"}/g)].map(([, it]) => it);
    await until(() => values().length === requests.length);
    socket.destroy();
    const events = JSON.parse((await server.query("{ events }")).data.events);
    return { values: values(), events };
  }

  it("writes them after the last has run, each in its own async context", async () => {
    const ids = upTo(5);
    const { events } = await sendTogether(ids.map((id) => requestFor(id)));
    const runs = ids.map((id) => `run ${id}`);
    expect(events).to.deep.equal([...runs, ...ids.map((id) => `write ${id} as ${id}`)]);
  });

  it("keeps no more than 32 waiting, and loses none", async () => {
    const ids = upTo(100);
    const { values, events } = await sendTogether(ids.map((id) => requestFor(id)));
    expect(values).to.deep.equal(ids.map((id) => `n${id}`));
    expect(events.indexOf("write 0 as 0")).to.equal(32);
  });

  it("keeps the order of small, large and non-ASCII answers on one connection", async () => {
    const texts = ["a", "b".repeat(20_000), "é😀", "c".repeat(20_000), "d"];
    const { values } = await sendTogether(texts.map((text, id) => requestFor(id, text)));
    expect(values).to.deep.equal(texts.map((text, id) => text + id));
  });

  it("answers a client that closes its own side after the request", async () => {
    const { values } = await sendTogether([requestFor(1)], "end");
    expect(values).to.deep.equal(["n1"]);
  });
});
