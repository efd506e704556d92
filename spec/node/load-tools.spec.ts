import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { loadTools } from "../../lib/node/load-tools.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";

describe("a tools module", () => {
  const folder = useScratchFolder();

  function load(name, code) {
    folder.write({ [name]: code });
    return loadTools(join(folder.path, name));
  }
  const refusal = async (code) => (await rejection(load("tools.mjs", code))).message;

  it("gives its named exports over the members of its default export", async () => {
    const tools = await load(
      "my tools #1.mjs",
      'export default { a: () => "default", b: () => "default" }; export const b = () => "named";',
    );
    expect([tools.a(), tools.b()]).to.deep.equal(["default", "named"]);
  });

  it("may be CommonJS, by hand or compiled", async () => {
    expect((await load("a.cjs", "module.exports = { a: () => 1 };")).a()).to.equal(1);
    const compiled = "exports.__esModule = true; exports.default = { b: () => 2 };";
    expect((await load("b.cjs", compiled)).b()).to.equal(2);
  });

  it("has to name its tools", async () => {
    expect(await refusal("export default () => 1;")).to.include("has to be an object of tools");
  });

  it("may export nothing, and still runs", async () => {
    const code = 'import fs from "node:fs"; fs.writeFileSync(new URL("ran", import.meta.url), "");';
    expect(await load("effects.mjs", code)).to.deep.equal({});
    expect(existsSync(join(folder.path, "ran"))).to.equal(true);
  });

  it("is named when it fails to load", async () => {
    expect(await refusal('throw new Error("no key");')).to.match(/tools\.mjs: no key$/);
  });
});
