import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { expect } from "chai";
import { readBridgeFiles } from "../../lib/node/bridge-files.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";

describe("finding .bridge files", () => {
  const folder = useScratchFolder();
  const inFolder = (name) => join(folder.path, name);

  async function find(...names) {
    const sources = await readBridgeFiles(names.map(inFolder));
    return sources.map(({ filename }) => relative(folder.path, filename));
  }

  it("searches a folder at any depth, in order of name", async () => {
    folder.write({ "z.bridge": "", "a/deep/b.BRIDGE": "", "c.bridge": "", "notes.txt": "" });
    expect(await find(".")).to.deep.equal([join("a/deep/b.BRIDGE"), "c.bridge", "z.bridge"]);
  });

  it("passes over hidden entries and node_modules", async () => {
    folder.write({ "a.bridge": "", "._a.bridge": "", "node_modules/b.bridge": "" });
    expect(await find(".")).to.deep.equal(["a.bridge"]);
  });

  it("takes a named file whatever it is called", async () => {
    folder.write({ ".draft.txt": "" });
    expect(await find(".draft.txt")).to.deep.equal([".draft.txt"]);
  });

  it("lists a file once, however it is reached", async () => {
    folder.write({ "a.bridge": "", "b.bridge": "" });
    symlinkSync(folder.path, inFolder("loop"), "junction");
    expect(await find("b.bridge", ".", "loop")).to.deep.equal(["b.bridge", "a.bridge"]);
  });

  it("names a path that is missing or holds no .bridge file", async () => {
    expect((await rejection(find("gone"))).message).to.equal(
      `Cannot read ${inFolder("gone")}: no such file or directory`,
    );
    expect((await rejection(find("."))).message).to.equal(
      `There are no .bridge files in ${folder.path}`,
    );
  });
});
