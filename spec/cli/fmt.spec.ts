import { expect } from "chai";
import { chmodSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { runCli, useScratchFolder } from "../support/cli.js";

describe("bridgeflow fmt", () => {
  const folder = useScratchFolder();
  const fmt = (args, stdin?) => runCli(["fmt", ...args], { cwd: folder.path, stdin });
  const pathOf = (name) => join(folder.path, name);
  const read = (name) => readFileSync(pathOf(name), "utf8");
  const [untidy, tidy] = ['const a="é"', 'const a = "é"\n'];

  it("rewrites what needs it, and goes on after a file with errors", async () => {
    folder.write({
      "a.bridge": "const a=",
      "b.bridge": Buffer.from(untidy, "latin1"),
      "c.bridge": "define d{with const o<-const.a}",
      "d.bridge": tidy,
    });
    const before = lstatSync(pathOf("d.bridge"));
    const { status, stdout, stderr } = await fmt(["."]);

    expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "Formatted c.bridge\n" });
    expect(stderr).to.include("a.bridge:1:").and.to.include("encoding of b.bridge");
    expect(read("a.bridge")).to.equal("const a=");
    expect(readFileSync(pathOf("b.bridge"), "latin1")).to.equal(untidy);
    expect(read("c.bridge")).to.include("\n  o <- const.a\n");
    expect(lstatSync(pathOf("d.bridge"))).to.include({ ino: before.ino, mtimeMs: before.mtimeMs });
    expect(readdirSync(folder.path)).to.have.length(4);
  });

  it("keeps a link, and the mode of its file", async () => {
    folder.write({ "real/a.bridge": untidy });
    chmodSync(pathOf("real/a.bridge"), 0o664);
    symlinkSync("real/a.bridge", pathOf("link.bridge"));

    expect((await fmt(["link.bridge"])).status).to.equal(0);
    expect(read("real/a.bridge")).to.equal(tidy);
    expect(lstatSync(pathOf("link.bridge")).isSymbolicLink()).to.equal(true);
    expect(lstatSync(pathOf("real/a.bridge")).mode & 0o777).to.equal(0o664);
  });

  it("keeps each file's encoding, byte-order mark and line endings", async () => {
    const encoders = Object.entries({
      "marked.bridge": (text) => Buffer.from(`\uFEFF${text}`),
      "windows.bridge": (text) => Buffer.from(`\uFEFF${text}`.replaceAll("\n", "\r\n"), "utf16le"),
      "big-endian.bridge": (text) => Buffer.from(text, "utf16le").swap16(),
    });
    for (const [name, encode] of encoders) folder.write({ [name]: encode(`${untidy}\n`) });

    expect((await fmt(["."])).status).to.equal(0);
    for (const [name, encode] of encoders) {
      expect(readFileSync(pathOf(name)), name).to.deep.equal(encode(tidy));
    }
  });

  it("only lists the files with --check", async () => {
    folder.write({ "a.bridge": untidy, "b.bridge": tidy });
    expect(await fmt(["--check", "."])).to.include({
      status: 1,
      stdout: "Not formatted: a.bridge\n",
    });
    expect(read("a.bridge")).to.equal(untidy);
    expect(await fmt(["--check", "b.bridge"])).to.include({ status: 0, stdout: "" });
  });

  it("formats stdin, and prints nothing if it has errors", async () => {
    expect(await fmt(["-"], untidy)).to.deep.equal({ status: 0, stdout: tidy, stderr: "" });
    expect(await fmt(["-"], "const a=")).to.include({ status: 1, stdout: "" });
  });
});
