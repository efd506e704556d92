import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

describe("bridgeflow init", () => {
  const folder = useScratchFolder();
  const cli = (...args) => runCli(args, { cwd: folder.path });
  const read = (path) => readFileSync(join(folder.path, path), "utf8");

  it("writes a gateway that passes every check, and serves", async () => {
    expect((await cli("init", "apps/api")).stdout).to.include("bridgeflow test apps/api\n");
    for (const command of ["check --strict", "fmt --check", "test --min-coverage 100"]) {
      const { status, stdout, stderr } = await cli(...command.split(" "), "apps/api");
      expect(status, stdout + stderr).to.equal(0);
    }
    const server = await startServe(["apps/api"], { cwd: folder.path });
    try {
      const response = await server.post({ query: "{ hello }" });
      expect(await response.json()).to.eql({ data: { hello: "Hello, world!" } });
    } finally {
      await server.stop();
    }
  });

  for (const name of ["bridgeflow.yaml", "bridgeflow.yml", "hello.bridge"]) {
    it(`writes nothing beside a ${name}`, async () => {
      folder.write({ [`api/${name}`]: "mine" });
      const { status, stderr } = await cli("init", "api");
      expect(status).to.equal(1);
      expect(stderr).to.include(`api already has ${name}`);
      expect(readdirSync(join(folder.path, "api"))).to.eql([name]);
      expect(read(`api/${name}`)).to.equal("mine");
    });
  }

  it("refuses a file for a folder", async () => {
    folder.write({ api: "mine" });
    const { status, stderr } = await cli("init", "api");
    expect(status).to.equal(1);
    expect(stderr).to.include('Cannot use "api" as a folder');
  });

  it("quotes the folder in the commands that it suggests", async () => {
    expect((await cli("init", "Ann's api")).stdout).to.include("bridgeflow test 'Ann'\\''s api'");
  });

  it("points editors at the JSON Schemas only if the project has them", async () => {
    await cli("init", "without");
    expect(read("without/hello.test.yaml")).not.to.include("$schema");

    folder.write({ "node_modules/bridgeflow/editors/bridgeflow-test.schema.json": "{}" });
    await cli("init", "apps/api");
    const [, schema] = /\$schema=(.*)/.exec(read("apps/api/hello.test.yaml"));
    expect(existsSync(join(folder.path, "apps/api", schema))).to.equal(true);
  });
});
