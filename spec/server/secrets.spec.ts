import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";
import { bridgeText } from "../support/engine.js";
import { startServe } from "../support/serve.js";

const SHOP = `tool shop from std.httpCall {
  with context
  .baseUrl <- context.env.SHOP_URL
}
bridge Query.price { with shop  with output as o  o <- shop.price }
bridge Query.other { with output as o  o <- null ?? throw "unrelated" }
bridge Query.key { with context  with output as o  o <- context.env.KEY }`;
const HINT = "context.env.SHOP_URL is not set. Set it and pass --env SHOP_URL";

describe("variables for bridges", () => {
  const folder = useScratchFolder();
  const run = (flags, env) => runCli(["run", ...flags], { cwd: folder.path, env });
  let server;

  beforeEach(() => {
    folder.write({
      "shop.bridge": SHOP,
      "shop.graphql": "type Query { price: Int, other: Int, key: String }",
      "a.env": "KEY=first\nA=file\nB=file",
      "b.env": "KEY=second",
      "tools.mjs": "",
    });
  });
  afterEach(() => server?.stop());

  it("serve reads files, and names what is lacking at the start and at a failure", async () => {
    const env = { BRIDGEFLOW_ENV_FILE: "a.env,b.env" };
    server = await startServe(["."], { cwd: folder.path, env });
    expect(server.stderr).to.match(/shop.bridge:3:15 reads context.env.SHOP_URL, which no flag/);
    expect(server.stderr).not.to.include("context.env.KEY");

    const answer = await server.query("{ price other key }");
    expect(answer.data).to.deep.equal({ price: null, other: null, key: "second" });
    expect(JSON.stringify(answer)).not.to.include("SHOP_URL");
    await server.stop();
    const lines = server.stderr.split("\n").filter((line) => line.includes("failed"));
    expect(lines.filter((line) => line.includes("baseUrl"))).to.have.length(2);
    expect(lines.filter((line) => line.includes("unrelated"))).to.have.length(1);
    for (const line of lines) expect(line.includes(HINT), line).to.equal(line.includes("baseUrl"));
  });

  it("serve --watch warns again on a reload, and of a change to the tools", async () => {
    server = await startServe([".", "--watch", "--tools", "tools.mjs"], { cwd: folder.path });
    folder.write({ "shop.bridge": SHOP.replace("KEY", "TOKEN") });
    await server.logged("reads context.env.TOKEN");
    expect(server.stderr).not.to.include("has changed");
    folder.write({ "tools.mjs": "export const a = () => 1;" });
    await server.logged("tools.mjs has changed. --watch does not reload tools");
  });

  it("run puts --env over files, and files over --context, and takes a parent", async () => {
    const body = "with context\n with parent as p\n o.context <- context\n o.id <- p.id";
    folder.write({ "q.bridge": bridgeText(body) });
    const context = '{"user":1,"env":{"B":"context","C":"context"}}';
    const flags = ["--env", "A", "--env-file", "a.env", "--parent", '{"id":7}'];
    const { stdout } = await run(["q.bridge", ...flags, "--context", context], { A: "process" });
    expect(JSON.parse(stdout)).to.deep.equal({
      context: { user: 1, env: { KEY: "first", A: "process", B: "file", C: "context" } },
      id: 7,
    });
  });

  it("run names the variable behind a failure", async () => {
    const { stderr } = await run(["shop.bridge", "--operation", "Query.price"]);
    expect(stderr).to.include(HINT);
  });

  it("does not repeat a value that is given to --env", async () => {
    const { status, stderr } = await run(["shop.bridge", "--env", "KEY=hunter2"]);
    expect(stderr).to.include("--env is invalid. Give the name").and.not.include("hunter2");
    expect(status).to.equal(1);
  });
});
