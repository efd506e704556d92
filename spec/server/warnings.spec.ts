import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

const bridge = (wire) => `version 1.5
bridge Query.a {
  with input as i
  with output as o
  ${wire}
}`;

describe("the warnings of check in serve", () => {
  const folder = useScratchFolder();
  let server;
  afterEach(() => server?.stop());

  it("are logged at the start and on a reload, and stop neither", async () => {
    folder.write({
      "a.graphql": "type Query { a(name: String): String }",
      "a.bridge": bridge('o = "{i.name}"'),
    });
    server = await startServe([".", "--watch"], { cwd: folder.path });
    await server.logged("constant-placeholder");
    expect(server.stderr).to.include("a.bridge:5:");

    folder.write({ "a.bridge": bridge('o <- i.nam ?? "nobody"') });
    await server.logged("unknown-argument");
    expect(await server.query("{ a }")).to.deep.equal({ data: { a: "nobody" } });
  });
});
