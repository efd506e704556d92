import { expect } from "chai";
import { outcomeOf, startScript } from "../support/cli.js";
import { whenServing } from "../support/serve.js";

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

  it("serves GraphQL, with a nested bridge that reads an unselected field of its parent", async () => {
    const server = await whenServing(startScript("examples/atlas/serve.ts", ["--port", "0"]));
    try {
      const { data } = await server.query(
        '{ country(code: "PRT") { name neighbours { name nearby { name } } } }',
      );
      const [spain] = data.country.neighbours;
      expect([data.country.name, spain.name]).to.deep.equal(["Portugal", "Spain"]);
      const names = spain.nearby.map(({ name }) => name);
      expect(names).to.include("Italy").and.not.include("Norway");
    } finally {
      expect(await server.stop()).to.equal(0);
    }
  });
});
