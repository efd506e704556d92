import { expect } from "chai";
import { outcomeOf, startScript } from "../support/cli.js";

const atlas = (...args) => outcomeOf(startScript("examples/atlas/main.ts", args));

describe("the atlas example", () => {
  it("prints Switzerland and its neighbours, credits the data, and exits", async () => {
    const { status, stdout, stderr } = await atlas();
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: "" });
    expect(stdout).to.include(
      [
        "Switzerland (capital: Bern)",
        "Neighbours:",
        "  Austria (capital: Vienna)",
        "  France (capital: Paris)",
        "  Italy (capital: Rome)",
        "  Liechtenstein (capital: Vaduz)",
        "  Germany (capital: Berlin)",
      ].join("\n"),
    );
    expect(stdout).to.include("Open Database License");
  });

  it("copes with a country that has neither capital nor borders", async () => {
    expect((await atlas("ata")).stdout).to.include("Antarctica (no capital)\nNo land borders.");
  });

  it("fails with the API's status for an unknown code", async () => {
    const { status, stderr } = await atlas("XXX");
    expect(status).to.equal(1);
    expect(stderr).to.include("/countries/XXX failed with status 404");
  });
});
