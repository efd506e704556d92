import { once } from "node:events";
import { expect } from "chai";
import { outcomeOf } from "../../support/cli.js";
import { until } from "../../support/serve.js";
import { jsonLogOf, useMonitoredGateway } from "./fixture.js";

const TRACE_ID = "0af7651916cd43dd8448eb211c80319c";

describe("serve: logs", () => {
  const gateway = useMonitoredGateway();

  it("writes JSON, with a line for each request and none of its variables or headers", async () => {
    const child = gateway.spawn(["--log-format", "json", "--access-log"]);
    const { url, lines } = await jsonLogOf(child);
    const query = "query Two($p: String) { item { n } broken: item(path: $p) { n } }";
    const search = new URLSearchParams({ query, variables: '{"p":"/broken","unused":"hush"}' });
    const headers = { traceparent: `00-${TRACE_ID}-b7ad6b7169203331-01`, authorization: "hush" };
    await (await fetch(`${url}?${search}`, { headers })).text();
    await fetch(new URL("/health", url));
    await (await fetch(url, { method: "POST", body: "x" })).text();
    child.kill("SIGTERM");
    await once(child, "close");

    const [answered, refused, ...others] = lines().filter(({ msg }) => msg === "[serve] request");
    expect(answered).to.include({ level: "info", method: "GET", path: "/graphql", status: 200 });
    expect(answered).to.include({ operation: "Two", calls: 2, errors: 1, traceId: TRACE_ID });
    expect(answered.durationMs).to.be.a("number");
    expect(refused).to.include({ status: 415, calls: 0, errors: 1 });
    expect(others).to.be.empty;
    expect(lines().find(({ msg }) => msg === "[bridge] tool failed")).to.include({
      level: "error",
      body: '{"reason":"down"}',
    });
    expect(JSON.stringify(lines())).not.to.include("hush");
  });

  async function linesOf(query, headers = {}) {
    gateway.folder.write({
      "more.graphql": "type Query { quiet: Int, hidden: Int, cached: String }",
      "more.bridge": `
        bridge Query.quiet { with api  with output as o  api.path = "/broken"  o <- api.n catch 0 }
        bridge Query.hidden with chatty
        bridge Query.cached {
          with api  with output as o
          alias first <- api(path = "/a", cache = 60)
          o <- std.str.trim("{api(path <- first.n ? \\"/a\\" : null, cache = 60).n}")
        }`,
      "tools.mjs": `export const pid = () => 1;
        export function chatty(_, { logger }) {
          logger.info("%d tries", 2);
          logger.warn({ requestId: "theirs" }, "fields");
          throw new Error("down");
        }`,
    });
    const child = gateway.spawn(["--log-format", "json", "--access-log", "--log-level", "debug"]);
    const { url, lines } = await jsonLogOf(child);
    await (await fetch(`${url}?${new URLSearchParams({ query })}`, { headers })).text();
    await until(() => lines().find(({ msg }) => msg === "[serve] request"));
    return lines().filter(({ msg }) => /^(\[(bridge|serve)|2 tries|fields)/.test(msg));
  }

  it("gives each line of a request its ids", async () => {
    const traceparent = `00-${TRACE_ID}-b7ad6b7169203331-01`;
    const lines = await linesOf("{ hidden }", { traceparent, "x-request-id": "r-1" });
    expect(lines.map(({ msg }) => msg)).to.include.members([
      "2 tries",
      "[bridge] tool failed",
      "[bridge] field failed",
      "[serve] error hidden from the client",
    ]);
    for (const line of lines) expect(line).to.include({ requestId: "r-1", traceId: TRACE_ID });
    expect(lines.find(({ msg }) => msg === "fields")._requestId).to.equal("theirs");
  });

  it("makes an id of its own, and writes a recovered failure at debug", async () => {
    const [failure, request] = await linesOf("{ quiet }", { "x-request-id": "no id" });
    expect(failure).to.include({ level: "debug", msg: "[bridge] tool failed" });
    expect(failure.requestId)
      .to.match(/^[\da-f-]{36}$/)
      .and.equal(request.requestId);
  });

  it("counts neither utilities nor cache hits", async () => {
    expect((await linesOf("{ cached }")).at(-1)).to.include({ calls: 1, errors: 0 });
  });

  it("writes a line for each operation of a batch", async () => {
    const child = gateway.spawn(["--log-format", "json", "--access-log", "--max-batch", "4"]);
    const { url, lines } = await jsonLogOf(child);
    const body = JSON.stringify([
      { query: "query Good { item { n next { n } } }" },
      { query: 'query Bad { item(path: "/broken") { n } }' },
      { query: "query Invalid { nothing }" },
      "no operation",
    ]);
    const headers = { "content-type": "application/json" };
    await (await fetch(url, { method: "POST", headers, body })).text();
    child.kill("SIGTERM");
    await once(child, "close");

    const logged = lines().filter(({ msg }) => msg === "[serve] request");
    expect(logged.map((it) => [it.operation, it.status, it.calls, it.errors])).to.deep.equal([
      ["Good", 200, 2, 0],
      ["Bad", 200, 1, 1],
      [undefined, 200, 0, 1],
      [undefined, 200, 0, 1],
    ]);
  });

  it("reports a failed start as JSON too", async () => {
    gateway.folder.write({ "api.bridge": "bridge {" });
    const { status, stderr } = await outcomeOf(gateway.spawn(["--log-format", "json"]));
    expect(status).to.equal(1);
    expect(JSON.parse(stderr).level).to.equal("error");
    expect(JSON.parse(stderr).msg).to.include("api.bridge:1");
  });

  it("logs each call at the level debug", async () => {
    const server = await gateway.start(["--log-level", "debug"]);
    await server.query("{ pid }");
    await server.logged("debug: [bridge] tool completed { tool: 'pid'");
  });

  it("drops what is below the level, but not the access log, which has clients that left", async () => {
    const server = await gateway.start(["--log-level", "error", "--access-log", "--env", "UNSET"]);
    gateway.upstream.respond = () => () => {};
    const leave = new AbortController();
    const asked = server.query("{ item { n } }", {}, { signal: leave.signal }).catch(() => {});
    await until(() => gateway.upstream.requests.length > 0);
    leave.abort();
    await asked;
    await server.logged("status: 499");
    expect(server.stderr).not.to.include("warn:");
  });
});
