import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

describe("the command line's httpCall", () => {
  const folder = useScratchFolder();
  let upstream;

  beforeEach(async () => {
    upstream = await startUpstream(({ headers }) => ({ json: { agent: headers["user-agent"] } }));
    folder.write({
      "a.graphql": "type Query { agent: String }",
      "a.bridge": `version 1.5
        bridge Query.agent {
          with std.httpCall as api
          with output as o
          api.baseUrl = "${upstream.url}"
          o <- api.agent
        }`,
      "no-fetch.mjs": "delete globalThis.fetch; export const unused = () => 1;",
      "other-std.mjs": "export const std = { audit: () => null };",
      "own.mjs": 'export const std = { httpCall: () => ({ agent: "mine" }) };',
    });
  });
  afterEach(() => upstream.close());

  const run = (...args) => runCli(args, { cwd: folder.path });

  it("runs on undici in run", async () => {
    expect((await run("run", ".", "--tools", "no-fetch.mjs")).stdout).to.equal('"bridgeflow"\n');
  });

  it("runs on undici in serve", async () => {
    const server = await startServe([".", "--tools", "no-fetch.mjs"], { cwd: folder.path });
    const answer = await server.query("{ agent }").finally(() => server.stop());
    expect(answer).to.deep.equal({ data: { agent: "bridgeflow" } });
  });

  it("joins a std that has no httpCall", async () => {
    expect((await run("run", ".", "--tools", "other-std.mjs")).stdout).to.equal('"bridgeflow"\n');
  });

  it("gives way to the httpCall of a tools module", async () => {
    expect((await run("run", ".", "--tools", "own.mjs")).stdout).to.equal('"mine"\n');
  });

  it("refuses a malformed --redis without printing its password", async () => {
    for (const url of ["http://:hunter2@127.0.0.1", "redis://:hunter2/x@127.0.0.1"]) {
      const { status, stderr } = await run("serve", ".", "--redis", url);
      expect(status).to.equal(1);
      expect(stderr).to.include("--redis is invalid. Give a URL").and.not.include("hunter2");
    }
  });
});
