import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { GraphQLError } from "graphql";
import { createGateway, parseBridge } from "../../lib/index.js";
import { loadGateway } from "../../lib/node.js";
import { useScratchFolder } from "../support/cli.js";

export const SCHEMA = `
  type Query { hello: String, echo(it: String): String, held: String, refused: String, who: String }
  type Mutation { save: String, notify: Boolean }`;

export const BRIDGES = `version 1.5
  bridge Query.hello { with output as o  o = "héllo" }
  bridge Query.echo { with input as i  with output as o  o <- i.it }
  bridge Query.who { with context  with output as o  o <- context.who }
  bridge Query.held with held
  bridge Query.refused with refused
  bridge Mutation.save with held
  bridge Mutation.notify {
    with held as first
    with held as second
    with output as o
    second.after <- first
    force second catch null
    o = true
  }`;

export const HELLO = { data: { hello: "héllo" } };

/** Each call of `held` is listed in `calls`, and waits for its `release`. */
export function makeTools() {
  const calls = [];
  const held = (_input, { signal }) =>
    new Promise((resolve) => calls.push({ signal, release: () => resolve("released") }));
  function refused() {
    const http = { status: 401, headers: { "set-cookie": "ours=1" } };
    throw new GraphQLError("Refused", { extensions: { http } });
  }
  return { calls, tools: { held, refused } };
}

export function posting(query, { headers, ...init } = {}) {
  const all = { "content-type": "application/json", ...headers };
  return { method: "POST", headers: all, body: JSON.stringify({ query }), ...init };
}

export async function ask(gateway, query, init) {
  return (await gateway.fetch("/graphql", posting(query, init))).json();
}

/** Makes gateways of the fixture, both ways, and servers. All are closed after each test. */
export function useGateways() {
  const folder = useScratchFolder();
  const cleanUps = [];
  beforeEach(() => folder.write({ "api.graphql": SCHEMA, "api.bridge": BRIDGES }));
  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

  async function make(create, options) {
    const { calls, tools } = makeTools();
    // With no time limit, only the test can end a call.
    const gateway = await create({ tools, logger: {}, toolTimeoutMs: 0, ...options });
    cleanUps.push(() => {
      for (const call of calls) call.release();
      return gateway.close();
    });
    return { ...gateway, calls };
  }
  return {
    folder,
    createGateway: (options) =>
      make((all) => createGateway(SCHEMA, parseBridge(BRIDGES), all), options),
    loadGateway: (options) => make((all) => loadGateway(folder.path, all), options),
    async listen(listener) {
      const server = createServer(listener);
      await once(server.listen(0, "127.0.0.1"), "listening");
      cleanUps.push(() => server.close().closeAllConnections());
      return `http://127.0.0.1:${server.address().port}`;
    },
  };
}

/** A POST as it goes over the wire, but for the last `missing` bytes. */
export function rawPost(query, missing = 0) {
  const body = JSON.stringify({ query });
  const headers = `host: a\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`;
  return `POST /graphql HTTP/1.1\r\n${headers}\r\n\r\n${body.slice(0, body.length - missing)}`;
}

export async function sendRaw(url, text) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  await once(socket, "connect");
  await new Promise((written) => socket.write(text, written));
  return socket;
}
