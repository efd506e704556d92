import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";

const bridge = (field) => `bridge Query.${field} {\n  with output as o\n\n  o = 1\n}\n`;
const GATEWAY = {
  "api/a.bridge": bridge("a"),
  "api/a.graphql": "type Query { a: Int }",
};

describe("the paths of a command", () => {
  const folder = useScratchFolder();
  const cli = (...args) => runCli(args, { cwd: folder.path });
  const glob = () => readdirSync(join(folder.path, "api")).map((name) => `api/${name}`);

  for (const [command, printed] of [
    ["check", "Checked 1 file: no problems"],
    ["fmt --check", ""],
    ["test", "1 passed"],
    ["run", "1"],
    ["schema", "a: Int"],
  ]) {
    it(`${command} takes a shell's api/* for the folder`, async () => {
      folder.write({
        ...GATEWAY,
        "api/a.test.yaml":
          "tests:\n  - name: a\n    query: '{ a }'\n    expect: { data: { a: 1 } }\n",
        "api/README.md": "A gateway",
        "api/openapi.yaml": "openapi: 3.0.3",
        "api/agent/a.graphql": "query A { a }",
      });
      const { status, stdout, stderr } = await cli(...command.split(" "), ...glob());
      expect(status, stdout + stderr).to.equal(0);
      expect(stdout).to.include(printed);
    });
  }

  it("finds the settings and all schemas when api/* brings a folder", async () => {
    folder.write({
      ...GATEWAY,
      "api/bridgeflow.yaml": "strict: true",
      "api/more/b.bridge": bridge("b"),
      "api/more/b.graphql": "extend type Query { b: Int c: Int }",
    });
    const { status, stdout } = await cli("check", ...glob());
    expect(stdout).to.include("Checked 2 files: 0 errors, 1 warning");
    expect(status).to.equal(1);
  });

  it("passes over notes and descriptions among some of a folder's files", async () => {
    folder.write({
      ...GATEWAY,
      "api/README.md": "A",
      "api/shop.yaml": "a: 1",
      "api/agent/a.txt": "",
    });
    const { stdout } = await cli("check", ...glob().filter((path) => path.includes(".")));
    expect(stdout).to.include("Checked 1 file: no problems");
  });

  it("passes over a schema where none is read", async () => {
    folder.write(GATEWAY);
    expect(await cli("fmt", "--check", ...glob())).to.include({ status: 0 });
    expect(await cli("run", ...glob())).to.include({ status: 0, stdout: "1\n" });
  });

  it("keeps the settings of the first folder, if it is named with its only neighbour", async () => {
    folder.write({
      "api/a.bridge": bridge("a"),
      "api/bridgeflow.yaml": "strict: true",
      "schema.graphql": "type Query { a: Int b: Int }",
    });
    expect(await cli("check", "api", "schema.graphql")).to.include({ status: 1 });
  });

  it("reads a file that is named by hand, whatever its name", async () => {
    folder.write({ ...GATEWAY, "api/draft.txt": "nonsense", "api/bridgeflow.yaml": "{}" });
    expect((await cli("check", "api/a.bridge", "api/draft.txt")).stdout).to.include("draft.txt:1");
    expect((await cli("check", "api/bridgeflow.yaml")).stdout).to.include("error[syntax]");
  });
});
