import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { discoverOAuthProtectedResourceMetadata } from "@modelcontextprotocol/client";
import { expect } from "chai";
import { startServe, until } from "../../support/serve.js";
import { ISSUER, overHttp, REVISIONS, tokenWith, useAgentFolder } from "./fixture.js";

const GREET = { name: "Greet", arguments: { name: "Bo" } };
const GREETED = { data: { hello: "Hello, Bo" } };
const CALL = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: GREET });
const HEADERS = {
  "content-type": "application/json",
  accept: "application/json, text/event-stream",
};

function post(gateway, { url = "http://localhost/mcp", body = CALL, headers = {} } = {}) {
  return gateway.fetch(url, { method: "POST", body, headers: { ...HEADERS, ...headers } });
}

describe("MCP over HTTP", () => {
  const { folder, load, connect, clientOf, closers } = useAgentFolder();

  for (const [revision, mode] of Object.entries(REVISIONS)) {
    it(`serves a client of ${revision} through node:http`, async () => {
      const server = createServer((await load({ mcpMutations: true })).node);
      await once(server.listen(0, "127.0.0.1"), "listening");
      closers.push(() => server.close().closeAllConnections());
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/mcp`;
      const requestInit = { headers: { authorization: "Basic x" } };
      const client = await connect(overHttp(url, { requestInit }), mode);
      const resultOf = async (name) => (await client.callTool({ name })).structuredContent;
      expect(await resultOf("Header")).to.eql({ data: { header: "Basic x" } });
      expect(await resultOf("Wipe")).to.eql({ data: { wipe: "stored" } });
    });
  }

  it("reloads the operations, also with workers", async () => {
    const flags = ["--mcp", "agent", "--tools", "tools.mjs", "--watch", "--workers", "2"];
    const server = await startServe([".", ...flags], { cwd: folder.path });
    closers.push(server.stop);
    const client = await connect(overHttp(server.url.replace("/graphql", "/mcp")));
    expect((await client.callTool(GREET)).structuredContent).to.eql(GREETED);
    folder.write({ "agent/new.graphql": 'query New { hello(name: "Bo") }' });
    // Each worker notices by itself, and calls at once take several connections.
    const callMany = () => Array.from({ length: 8 }, () => client.callTool({ name: "New" }));
    const results = await until(() => Promise.all(callMany()).catch(() => undefined));
    for (const { structuredContent } of results) expect(structuredContent).to.eql(GREETED);
  }).timeout(60_000);

  it("is off by default", async () => {
    expect((await post(await load({ mcp: undefined }))).status).to.equal(404);
  });

  it("runs tools beside a manifest, and opens nothing of /graphql", async () => {
    const persisted = { a: "{ header }" };
    expect((await (await clientOf({ persisted })).callTool(GREET)).structuredContent).to.eql(
      GREETED,
    );
    const body = JSON.stringify({ query: "query Header {\n  header\n}" });
    const response = await post(await load({ persisted }), { url: "/graphql", body });
    expect(await response.text()).to.include("QUERY_NOT_IN_SAFELIST");
  });

  it("shares a caller's rate with /graphql, and logs the operation", async () => {
    const lines = [];
    const logger = { info: (fields) => lines.push(fields) };
    const options = { rateLimit: "2/1m", accessLog: true, logger, addressOf: () => "192.0.2.1" };
    const gateway = await load(options);
    await post(gateway, { url: "/graphql", body: '{"query":"{ header }"}' });
    expect(await (await post(gateway)).text()).to.include("Hello, Bo");
    expect(lines.at(-1)).to.include({ path: "/mcp", operation: "Greet", status: 200 });
    const refused = await post(gateway);
    expect(refused.headers.has("retry-after")).to.equal(true);
    expect(await refused.text())
      .to.include("RATE_LIMITED")
      .and.include('"isError":true');
  });

  it("holds a call to the deadline", async () => {
    const client = await clientOf({ deadline: 20, tools: stuckTools() });
    expect(JSON.stringify(await client.callTool({ name: "Slow" }))).to.include("OPERATION_TIMEOUT");
  });

  it("finishes a mutation whose client has left, before it closes", async () => {
    const events = [];
    const client = new AbortController();
    async function store(_, { signal }) {
      client.abort();
      await sleep(50);
      events.push(signal.aborted ? "cut" : "stored");
    }
    const gateway = await load({ mcpMutations: true, tools: { ...stuckTools(), store } });
    const body = CALL.replace("Greet", "Wipe").replace('{"name":"Bo"}', "{}");
    const init = { method: "POST", headers: HEADERS, body, signal: client.signal };
    await gateway.fetch("/mcp", init).catch(() => events.push("left"));
    await gateway.close();
    expect(events).to.eql(["left", "stored"]);
  });

  it("keeps every digit of a long integer", async () => {
    const given = '{"id":9007199254740993,"any":9007199254740995,"real":1e20}';
    const body = CALL.replace("Greet", "Echo").replace('{"name":"Bo"}', given);
    const text = await (await post(await load(), { body })).text();
    const { echo } = JSON.parse(/\{.*\}/.exec(text)[0]).result.structuredContent.data;
    expect(echo).to.include({ id: "9007199254740993", any: "9007199254740995", real: 1e20 });
  });

  it("refuses what it cannot read", async () => {
    const gateway = await load({ maxBody: 300 });
    const statusOf = async (request) => (await post(gateway, request)).status;
    expect(await statusOf({ body: CALL.padEnd(301) })).to.equal(413);
    expect(await statusOf({ body: "{" })).to.equal(400);
    expect(await statusOf({ body: "null" })).to.equal(400);
    expect(await statusOf({ body: `[${CALL}]` })).to.equal(400);
    expect(await statusOf({ headers: { "content-type": "text/plain" } })).to.equal(415);
    expect((await gateway.fetch("/mcp")).status).to.equal(405);
  });

  it("opens no stream of notifications", async () => {
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": "2026-07-28",
      "io.modelcontextprotocol/clientCapabilities": {},
    };
    const method = "subscriptions/listen";
    const params = { _meta, notifications: { toolsListChanged: true } };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const headers = { "mcp-protocol-version": "2026-07-28", "mcp-method": method };
    const response = await post(await load(), { body, headers });
    expect(await response.text()).to.include("Subscription limit");
  });

  for (const [own, origin, status] of [
    ["http://127.0.0.1:4000", "http://127.0.0.1:4000", 200],
    ["http://[::1]:4000", "http://[::1]:4000", 200],
    ["https://api.example", "https://api.example", 200],
    ["http://localhost", "https://app.example", 200],
    ["http://localhost", "https://other.example", 403],
    ["http://localhost", "http://localhost:3000", 403],
    ["http://localhost", "null", 403],
    ["http://rebound.example:4000", "http://rebound.example:4000", 403],
  ] as const) {
    it(`gives ${status} at ${own} to a page of ${origin}`, async () => {
      const gateway = await load({ cors: ["https://app.example"] });
      const response = await post(gateway, { url: `${own}/mcp`, headers: { origin } });
      expect(response.status).to.equal(status);
    });
  }

  describe("with an issuer", () => {
    const access = { "Query.hello": { scopes: [["greet"]] } };
    const METADATA = "/.well-known/oauth-protected-resource";

    it("says where to get a token", async () => {
      const gateway = await load({ ...ISSUER, access });
      const pointer = `resource_metadata="http://localhost${METADATA}"`;
      const without = await post(gateway);
      expect(without.status).to.equal(401);
      expect(without.headers.get("www-authenticate")).to.equal(`Bearer ${pointer}`);
      const bad = await post(gateway, { headers: { authorization: "Bearer x" } });
      expect(bad.status).to.equal(401);
      expect(bad.headers.get("www-authenticate")).to.include("invalid_token").and.include(pointer);

      const expected = {
        resource: "http://localhost/mcp",
        authorization_servers: [ISSUER.jwtIssuer],
        bearer_methods_supported: ["header"],
        scopes_supported: ["greet"],
      };
      expect(await (await gateway.fetch(METADATA)).json()).to.eql(expected);
      const found = discoverOAuthProtectedResourceMetadata(expected.resource, {}, gateway.fetch);
      expect(await found).to.eql(expected);
    });

    it("names the URL that the client uses", async () => {
      const jwtAudience = ["https://api.example/shop/mcp"];
      const { fetch } = await load({ ...ISSUER, jwtAudience, trustProxy: 1 });
      const resourceAt = async (url, headers = {}) =>
        ((await (await fetch(url, { headers })).json()) as { resource: string }).resource;
      expect(await resourceAt(`http://api.example${METADATA}`)).to.equal(jwtAudience[0]);
      expect(await resourceAt(`/v1${METADATA}`)).to.equal("http://localhost/v1/mcp");
      const forwarded = { "x-forwarded-proto": "https", "x-forwarded-host": "b.example" };
      expect(await resourceAt(METADATA, forwarded)).to.equal("https://b.example/mcp");
    });

    it("applies the access rules", async () => {
      async function greetWith(scope) {
        const authorization = `Bearer ${await tokenWith({ scope })}`;
        return (await clientOf({ ...ISSUER, access }, { authorization })).callTool(GREET);
      }
      expect((await greetWith("greet")).structuredContent).to.eql(GREETED);
      expect(JSON.stringify(await greetWith("other"))).to.include("UNAUTHORIZED_FIELD_OR_TYPE");
    });
  });
});

function stuckTools() {
  const untilAborted = (_, { signal }) => once(signal, "abort");
  return { fail: untilAborted, store: untilAborted, slow: untilAborted };
}
