import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

const bridge = (wire) => `version 1.5
bridge Query.a {
  with input as i
  with output as o
  ${wire}
}`;

describe("the findings of check in serve", () => {
  const folder = useScratchFolder();
  let server;
  afterEach(() => server?.stop());

  it("are, if warnings, logged at the start and on a reload, and stop neither", async () => {
    folder.write({
      "a.graphql": "type Query { a(name: String): String }",
      "a.bridge": bridge('o = "{i.name}"'),
    });
    server = await startServe([".", "--watch"], { cwd: folder.path });
    await server.logged("constant-placeholder");
    expect(server.stderr).to.include("a.bridge:5:");

    folder.write({ "a.bridge": bridge('o = "nobody"') });
    await server.logged("unused-handle");
    await server.logged("Reloaded");
    expect(await server.query("{ a }")).to.deep.equal({ data: { a: "nobody" } });
  });

  for (const [size, padding] of [
    ["small", ""],
    ["large", "x".repeat(100_000)],
  ]) {
    it(`stop the start and a reload if they are errors, in ${size} files`, async () => {
      const broken = { "a.bridge": bridge('o <- i.nam ?? "nobody"') };
      folder.write({
        "a.graphql": `type Query { a(name: String): String }\n# ${padding}`,
        ...broken,
      });
      const args = ["serve", ".", "--port", "0", "--log-level", "error"];
      const { status, stderr } = await runCli(args, { cwd: folder.path });
      expect(stderr).to.match(/error\[unknown-argument\].*\n --> a.bridge:5:/);
      expect(status).to.equal(1);

      folder.write({ "a.bridge": bridge("o <- i.name") });
      server = await startServe([".", "--watch"], { cwd: folder.path });
      folder.write(broken);
      await server.logged("Still serving the last good version");
      expect(await server.query('{ a(name: "Ann") }')).to.deep.equal({ data: { a: "Ann" } });
    });
  }

  it("include a root field with no bridge, which then fails", async () => {
    folder.write({
      "a.graphql": "type Query { a(name: String): String, b: Int } type Mutation { save: Int }",
      "a.bridge": bridge("o <- i.name"),
    });
    server = await startServe(["."], { cwd: folder.path });
    expect(server.stderr).to.match(/Mutation.save has no bridge.*a.graphql:1:/);
    for (const [query, data] of [
      ["{ a b }", { a: null, b: null }],
      ["mutation { save }", { save: null }],
    ]) {
      const result = await server.query(query);
      expect(result.data).to.deep.equal(data);
      expect(result.errors.map(({ extensions }) => extensions.code)).to.deep.equal([
        "BRIDGE_MISSING",
      ]);
    }
  });

  it("are the same for files so large that another process checks them", async () => {
    const loop = (tool) => `bridge Query.${tool} {
      with input as i  with output as o
      o <- i.ids[] as id { with ${tool} as t  t.id <- id  .name <- t.name }
    }`;
    const schema = `type Row { name: String }
      type Query { one(ids: [ID]): [Row], many(ids: [ID]): [Row], a: Row }`;
    folder.write({
      "a.bridge": `${loop("one")}\n${loop("many")}
        bridge Query.a { with std.httpCall as h  with output as o  h.baseURL = "x"  o <- h }`,
      "tools.mjs": `console.error("tools loaded");
        export const one = async () => ({});
        export const many = Object.assign(async (all) => all, { bridge: { batch: true } });`,
    });
    async function warningsWith(padding) {
      folder.write({ "a.graphql": `${schema}\n# ${padding}` });
      server = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
      await server.logged("http-input");
      await server.stop();
      expect(server.stderr.match(/tools loaded/g)).to.have.length(1);
      return server.stderr.match(/\[check\].*/g);
    }

    const ofSmall = await warningsWith("");
    expect(ofSmall.filter((line) => line.includes("n-plus-one"))).to.have.length(1);
    expect(await warningsWith("x".repeat(100_000))).to.deep.equal(ofSmall);
  });
});
