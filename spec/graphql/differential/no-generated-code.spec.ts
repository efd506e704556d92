import { createRequire } from "node:module";
import { expect } from "chai";
import { outcomeOf, projectRoot } from "../../support/cli.js";
import { startProcess } from "../../support/processes.js";

const mocha = createRequire(import.meta.url).resolve("mocha/bin/mocha.js");

describe("executeGraphQL where no code may be generated, as in workerd", () => {
  it("agrees with graphql-js", async function () {
    this.timeout(120_000);
    const node = ["--disallow-code-generation-from-strings", "--import", "tsx"];
    const args = [...node, mocha, "--no-config", "spec/graphql/differential/differential.spec.ts"];
    const child = startProcess(process.execPath, args, { cwd: projectRoot });
    const { status, stdout, stderr } = await outcomeOf(child);
    expect(status, stdout + stderr).to.equal(0);
    expect(stdout).to.include("1 passing");
  });
});
