import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect } from "chai";
import { parse } from "yaml";
import { starterFiles } from "../../lib/tooling/starter/files.js";
import { settingsFiles } from "../../scripts/settings-files.js";
import { projectRoot } from "../support/cli.js";

const read = (...path) => readFileSync(join(projectRoot, ...path), "utf8");

describe("what is made of the table of settings", () => {
  const schema = JSON.parse(read("editors/bridgeflow.schema.json"));
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

  it("is up to date", async () => {
    for (const [path, text] of await settingsFiles()) {
      expect(readFileSync(path, "utf8"), `${path} is stale: npm run settings`).to.equal(text);
    }
  });

  it("has a JSON Schema that takes the examples' files and the sample", () => {
    const examples = readdirSync(join(projectRoot, "examples"))
      .map((name) => `examples/${name}/bridgeflow.yaml`)
      .filter((path) => existsSync(join(projectRoot, path)));
    expect(examples).to.have.length.of.at.least(3);
    for (const path of [...examples, "spec/fixtures/settings-1/bridgeflow.yaml"]) {
      expect(validate(parse(read(path))), JSON.stringify([path, validate.errors])).to.equal(true);
    }
  });

  it("has a JSON Schema that refuses what the commands refuse", () => {
    for (const text of ["max-depth: 3", "port: 70000", "watch: yes", "logFormat: xml"]) {
      expect(validate(parse(text)), text).to.equal(false);
    }
  });

  it("is registered in the VS Code extension", () => {
    const [{ fileMatch, url }] = JSON.parse(read("editors/vscode/package.json")).contributes
      .yamlValidation;
    expect(fileMatch).to.equal("bridgeflow.yaml");
    expect(JSON.parse(read("editors/vscode", url))).to.eql(schema);
  });
});

describe("the JSON Schema of test files", () => {
  const schema = JSON.parse(read("editors/bridgeflow-test.schema.json"));
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);

  it("takes the examples' files and that of init, and refuses a wrong key", () => {
    const texts = readdirSync(join(projectRoot, "examples"), { recursive: true })
      .filter((path) => path.endsWith(".test.yaml"))
      .map((path) => read("examples", path));
    expect(texts).to.have.length.of.at.least(6);
    for (const text of [...texts, starterFiles(undefined)["hello.test.yaml"]]) {
      expect(validate(parse(text)), JSON.stringify(validate.errors)).to.equal(true);
    }
    expect(validate({ tests: [{ name: "a", query: "{ a }", expected: {} }] })).to.equal(false);
  });

  it("is registered in the VS Code extension", () => {
    const { yamlValidation } = JSON.parse(read("editors/vscode/package.json")).contributes;
    const { url } = yamlValidation.find(({ fileMatch }) => fileMatch.includes("*.test.yaml"));
    expect(JSON.parse(read("editors/vscode", url))).to.eql(schema);
  });
});
