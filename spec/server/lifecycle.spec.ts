import { once } from "node:events";
import { renameSync, rmSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const constant = (field, value) =>
  `version 1.5\nbridge Query.${field} {\n  with output as o\n  o = ${value}\n}\n`;

describe("bridgeflow serve --watch", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write({ "a.bridge": constant("a", 1), "a.graphql": "type Query { a: Int }" });
    server = await startServe([".", "--watch", "--keep-alive", "620"], { cwd: folder.path });
  });
  after(() => server.stop());
  const answers = (field, value) =>
    until(async () => (await server.query(`{ ${field} }`)).data?.[field] === value);

  it("takes the time for idle connections from --keep-alive", async () => {
    const { headers } = await server.send({ path: "/health" });
    expect(headers["keep-alive"]).to.equal("timeout=620");
  });

  it("follows saves by rename, and finds new files", async () => {
    for (const value of [2, 3]) {
      folder.write({ "a.tmp": constant("a", value) });
      renameSync(join(folder.path, "a.tmp"), join(folder.path, "a.bridge"));
      await answers("a", value);
    }
    folder.write({ "new/b.bridge": constant("b", 7), "new/b.graphql": "type Query { b: Int }" });
    await answers("b", 7);
  });

  for (const [what, file, text, place] of [
    ["a bridge's syntax", "c.bridge", "version 1.5\nbridge {", "c.bridge:2:"],
    ["a schema's syntax", "d.graphql", "type Query {\n  d Int }", "d.graphql:2:5"],
    ["an unknown type", "e.graphql", "type Query {\n  e: Nope }", "e.graphql:2:6"],
    ["a conflict", "f.graphql", "type Query {\n  a: String }", "f.graphql:2:3"],
    [
      "a bad interface",
      "g.graphql",
      "interface I { x: ID }\ntype G implements I { y: ID }",
      "g.graphql:2:1",
    ],
  ]) {
    it(`shows the place of ${what}, and serves the last good version`, async () => {
      const before = await server.query("{ a }");
      folder.write({ [file]: text });
      await server.logged(place).finally(() => rmSync(join(folder.path, file)));
      expect(await server.query("{ a }"))
        .to.deep.equal(before)
        .and.have.all.keys("data");
    });
  }

  it("recovers after broken edits", async () => {
    folder.write({ "a.bridge": constant("a", 4) });
    await answers("a", 4);
  });
});

describe("stopping bridgeflow serve", () => {
  const folder = useScratchFolder();
  let upstream, release, server;

  /** Starts a request whose two calls, one of them fire and forget, wait to be released. */
  async function startBusy(...flags) {
    release = {};
    upstream = await startUpstream(
      ({ url }) => new Promise((resolve) => (release[url] = () => resolve({ json: { n: 5 } }))),
    );
    folder.write({
      "a.graphql": "type Query { a: Int }",
      "a.bridge": `version 1.5
        tool api from std.httpCall {
          .baseUrl = "${upstream.url}"
        }
        bridge Query.a {
          with api as main
          with api as audit
          with output as o
          main.path = "/main"
          audit.path = "/audit"
          force audit catch null
          o <- main.n
        }`,
    });
    server = await startServe(["a.bridge", ...flags], { cwd: folder.path });
    const answer = server.query("{ a }").catch(() => "cut off");
    await until(() => upstream.requests.length === 2);
    return { answer };
  }
  afterEach(() => Promise.all([server.stop(), upstream.close()]));

  it("finishes a request, with its trace, and then its fire-and-forget call", async () => {
    const { answer } = await startBusy("--trace");
    server.signal("SIGTERM");
    await server.logged("Stopping on SIGTERM");
    expect(await server.query("{ a }").catch(() => "refused")).to.equal("refused");

    release["/main"]();
    const { data, extensions } = await answer;
    expect(data).to.deep.equal({ a: 5 });
    expect(extensions.traces[0]).to.include({ tool: "api" }).and.not.have.property("input");

    release["/audit"]();
    expect(await server.exited).to.equal(0);
  });

  it("waits for a fire-and-forget call, but no longer than --drain-timeout", async () => {
    const { answer } = await startBusy("--drain-timeout", "1");
    release["/main"]();
    await answer;
    server.signal("SIGINT");
    expect(await server.exited).to.equal(1);
    expect(server.stderr).to.include("with work still in flight");
  });
});

describe("stopping bridgeflow serve while a client is slow to read", () => {
  const folder = useScratchFolder();

  it("sends the whole of a large answer", async () => {
    const size = 20_000_000;
    folder.write({
      "a.graphql": "type Query { a: String }",
      "a.bridge": "version 1.5\nbridge Query.a { with large  with output as o  o <- large }",
      "tools.mjs": `export const large = () => "a".repeat(${size});`,
    });
    const server = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
    const [response] = await once(get(`${server.url}?query={a}`), "response");
    server.signal("SIGTERM");
    await server.logged("Stopping on SIGTERM");
    expect(JSON.parse(await text(response)).data.a.length).to.equal(size);
    expect(await server.exited).to.equal(0);
  });
});
