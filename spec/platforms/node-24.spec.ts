import { availableParallelism } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { whenServing } from "../support/serve.js";
import { fixtures, node24, start, succeed } from "./support.js";

/** Mocha's count of the tests is shown, since it is the only sign of how much ran. */
async function expectMochaToPass(platform, args, env) {
  const mocha = ["node_modules/mocha/bin/mocha.js", "--fail-zero", ...args];
  const { stdout } = await succeed("node", mocha, { node: node24, env });
  const summary = /\d+ passing.*/.exec(stdout)?.[0];
  expect(summary, stdout).to.be.a("string");
  console.log(`  ${platform}: ${summary}`);
}

describe("Node 24", () => {
  it("passes the tests", async () => {
    const { stdout } = await succeed("node", ["--version"], { node: node24 });
    expect(stdout).to.match(/^v24\./);
    await expectMochaToPass("Node 24", []);
  });
});

describe("graphql 17", () => {
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(fixtures, "graphql-17.js"))}` };

  it("is what both ES modules and CommonJS get in these tests", async () => {
    const script = `import("graphql").then((m) => console.log(m.versionInfo.major, require("graphql").versionInfo.major))`;
    const { stdout } = await succeed("node", ["--eval", script], { node: node24, env });
    expect(stdout).to.equal("17 17\n");
  });

  it("passes the GraphQL tests, leaving out those on graphql-jit", async () => {
    const config = ["--no-config", "--import=tsx", "--timeout=30000", "--reporter=dot"];
    const parallel = ["--parallel", `--jobs=${availableParallelism()}`];
    const withoutJit = ["--fgrep=(graphql-jit,", "--invert"];
    await expectMochaToPass(
      "graphql 17",
      [...config, ...parallel, ...withoutJit, "spec/graphql/**/*.spec.ts", "spec/server/*.spec.ts"],
      env,
    );
  });

  // Once this fails, run the tests that are left out above.
  it("makes graphql-jit lose default arguments, even without a bridge", async () => {
    const script = `
      const { buildSchema, parse } = require("graphql");
      const schema = buildSchema("type Query { echo(n: Int = 1): Int }");
      schema.getQueryType().getFields().echo.resolve = (_, { n }) => n;
      const { query } = require("graphql-jit").compileQuery(schema, parse("{ echo two: echo(n: 2) }"));
      console.log(JSON.stringify(query()));`;
    const { stdout } = await succeed("node", ["--eval", script], { node: node24, env });
    expect(JSON.parse(stdout)).to.deep.equal({ data: { echo: null, two: 2 } });
  });

  describe("bridgeflow serve", () => {
    const folder = useScratchFolder();

    it("gives bridges their default arguments", async () => {
      folder.write({
        "echo.graphql": "type Query { echo(n: Int = 1): Int }",
        "echo.bridge": "bridge Query.echo { with input as i  with output as o  o <- i.n }",
      });
      const args = ["--import=tsx", "lib/cli/main.ts", "serve", folder.path, "--port", "0"];
      const server = await whenServing(start("node", args, { node: node24, env }));
      const query = "query ($n: Int = 2) { echo two: echo(n: $n) }";
      const answer = await server.query(query).finally(server.stop);
      expect(answer).to.deep.equal({ data: { echo: 1, two: 2 } });
    });
  });
});
