import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { projectRoot, runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { buildPage, startPlayground } from "../tooling/playground-support.js";

const toolsOf = (word) => `export const greet = ({ name }) => "${word}, " + name;`;

describe("the commands, with a bridgeflow.yaml", () => {
  const folder = useScratchFolder();
  const optionsWith = (env) => ({ cwd: folder.path, env: { GUEST: "Ada", ...env } });
  const cli = (command, env?) => runCli(command.split(" "), optionsWith(env));
  const greeting = async (command, env?) => JSON.parse((await cli(command, env)).stdout);

  beforeEach(() =>
    folder.write({
      "api/bridgeflow.yaml":
        "schema: ../types\ntools: ../file.mjs\nenv: GUEST\nignore: unused-handle\nstrict: true",
      "api/hello.bridge": `bridge Query.hello {
        with greet
        with context
        with input as unused
        with output as o
        greet.name <- context.env.GUEST
        o <- greet
      }`,
      "types/api.graphql": "type Query { hello: String }",
      "file.mjs": toolsOf("File"),
      "variable.mjs": toolsOf("Variable"),
      "flag.mjs": toolsOf("Flag"),
    }),
  );

  it("serve needs no flags", async () => {
    const server = await startServe(["api"], optionsWith({}));
    try {
      expect(await server.query("{ hello }")).to.eql({ data: { hello: "File, Ada" } });
    } finally {
      await server.stop();
    }
  });

  it("check needs no flags, and a flag's list replaces the file's", async () => {
    expect((await cli("check api")).status).to.equal(0);
    const { status, stdout } = await cli("check api --ignore dead-wire");
    expect(stdout).to.include("unused-handle");
    expect(status).to.equal(1);
    expect((await cli("check api --ignore dead-wire --no-strict")).status).to.equal(0);
  });

  it("run needs no flags, for a folder or a file", async () => {
    expect(await greeting("run api")).to.equal("File, Ada");
    expect(await greeting("run api/hello.bridge")).to.equal("File, Ada");
  });

  it("schema needs no flags", async () => {
    expect((await cli("schema api")).stdout).to.include("hello: String");
  });

  it("playground needs no flags", async () => {
    if (!existsSync(join(projectRoot, "dist/playground/licenses.txt"))) await buildPage();
    const playground = await startPlayground(["api"], optionsWith({}));
    try {
      const text = readFileSync(join(folder.path, "api/hello.bridge"), "utf8");
      const files = [{ filename: "hello.bridge", text }];
      const draft = { files, operation: "Query.hello", fields: [], input: "", parent: "" };
      const response = await fetch(`${playground.url}run`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(draft),
      });
      expect((await response.json()).data).to.equal('"File, Ada"');
    } finally {
      await playground.stop();
    }
  });

  it("take a flag over a variable, and that over the file", async () => {
    const env = { BRIDGEFLOW_TOOLS: "variable.mjs" };
    expect(await greeting("run api", env)).to.equal("Variable, Ada");
    expect(await greeting("run api --tools flag.mjs", env)).to.equal("Flag, Ada");
    expect(await greeting("run api", { BRIDGEFLOW_TOOLS: "" })).to.equal("File, Ada");
  });

  it("read the file of --config instead, with paths from its own folder", async () => {
    folder.write({
      "api/bridgeflow.yaml": "not: read",
      "stage/test.yml": "tools: tools.mjs\nenv: GUEST",
      "stage/tools.mjs": toolsOf("Stage"),
    });
    expect(await greeting("run api --config stage/test.yml")).to.equal("Stage, Ada");
    expect((await cli("run api --config gone.yaml")).stderr).to.include("Cannot read gone.yaml");
  });

  it("stop at a mistake, also in a setting of another command", async () => {
    folder.write({ "api/bridgeflow.yaml": "\nprot: 80" });
    const { status, stderr } = await cli("check api");
    expect(stderr).to.include('Did you mean "port"?').and.include("bridgeflow.yaml:2:1");
    expect(status).to.equal(1);
  });

  it("do not pass over a bridgeflow.yml", async () => {
    folder.write({ "other/a.bridge": "", "other/bridgeflow.yml": "port: 80" });
    expect((await cli("check other")).stderr).to.include("Rename");
  });
});
