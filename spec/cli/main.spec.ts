import { expect } from "chai";
import { runCli } from "../support/cli.js";

describe("bridgeflow", () => {
  for (const command of ["run", "graph"]) {
    it(`${command} --help has examples`, async () => {
      const { status, stdout } = await runCli([command, "--help"]);
      expect(status).to.equal(0);
      expect(stdout).to.include(`Examples:\n  $ bridgeflow ${command} `);
    });
  }

  it("suggests the option that a typo meant", async () => {
    const { status, stdout, stderr } = await runCli(["run", "q.bridge", "--inptu", "{}"]);
    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "" });
    expect(stderr).to.include("Did you mean --input?");
  });
});
