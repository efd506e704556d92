import { expect } from "chai";
import { outcomeOf, startScript } from "../support/cli.js";

describe("the telemetry example", () => {
  it("prints the spans, the metrics and the result, and exits", async () => {
    const { status, stdout, stderr } = await outcomeOf(startScript("examples/telemetry/main.ts"));
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: "" });
    const names = [...stdout.matchAll(/\sname: '(bridge\.[a-z.]+|GET \/book)'/g)];
    expect(names.map(([, name]) => name)).to.have.members([
      "bridge.tool",
      "bridge.tool",
      "GET /book",
      "bridge.tool.calls",
      "bridge.tool.errors",
      "bridge.tool.duration",
    ]);
    expect(stdout).to.include("'exception.message': 'The review service is down'");
    expect(stdout).to.include('Result: {"title":"Odes","stars":null}');
  });
});
