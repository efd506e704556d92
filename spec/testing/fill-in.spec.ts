import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startCli } from "../support/cli.js";
import { rejection } from "../support/engine.js";
import { bridge, oneTest, useProject } from "./project.js";

describe("a test file that is recorded into", () => {
  const project = useProject();
  const path = () => join(project.folder.path, "a.test.yaml");
  beforeEach(() => {
    project.tools(
      "export const save = Object.assign(() => 1, { bridge: { write: true } });\nexport const other = () => 2;",
    );
    project.gateway(
      bridge("Query.a", "with shop\nshop.q <- i.x\no <- shop") +
        bridge("Query.b", "o = 1") +
        bridge("Query.c", "with save\no <- save"),
      "type Query { a(x: JSON): JSON, b: Int, c: Int }",
    );
  });

  /** What is left of `before` once each of its characters has been looked for, in order. */
  function lost(before, after) {
    let found = 0;
    for (const character of after) if (character === before[found]) found++;
    return before.slice(found);
  }

  const COMMENTED = `# top\n\ntests:\n  # first\n  - name: one # why\n    query: "{ a }" # how\n\n  # second\n  - name: two\n    query: |\n      { a }\n# end\n`;
  const FILES = {
    comments: COMMENTED,
    CRLF: COMMENTED.replaceAll("\n", "\r\n"),
    "mixed line ends": COMMENTED.replace("\n", "\r\n"),
    "a BOM": `\uFEFF${oneTest()}`,
    "no last newline": oneTest().trimEnd(),
    "document markers": `---\n${oneTest()}...\n`,
    "flow style":
      'env: {}\ntests: [{ name: one, query: "{ a }", }, { name: two, query: "{ a }", expect: }]',
    JSON: JSON.stringify({ tests: [{ name: "one", query: "{ a }" }] }, null, 2),
    "blank keys": `env: # later\n${oneTest("upstream: # soon\nexpect:\nheaders:")}`,
    "other indents": "env:\n    A: b\ntests:\n-   name: one\n    query: >-\n        { a }\n\n\n",
    "a test that is merged into others": `tests:\n  - &one\n    name: one\n    query: "{ a }"\n    expect:\n  - <<: *one\n    query: "{ b }"\n  - *one\n`,
    aliases: `shared:\n  env: &env { A: b }\n  tools: &tools { other: { result: 3 } }\nenv: *env\n${oneTest("tools: *tools # mine", "{ a c }")}`,
  };
  for (const [name, text] of Object.entries(FILES)) {
    it(`keeps every character, with ${name}`, async () => {
      const saved = await project.record(text, {}, { allowWrites: true });
      expect(lost(text, saved), saved).to.equal("");
      if (name === "CRLF") expect(saved).not.to.match(/[^\r]\n/);
      if (name === "mixed line ends") expect(saved).to.include("# first\n");
      if (name === "aliases") expect(saved).to.include(text.split("\nenv:")[0]);
      expect(await project.record(saved)).to.equal(saved);
    });
  }

  it("keeps a last line of text that looks like a comment", async () => {
    const lines = "variables:\n  x: |-\n    a\n    # b";
    const saved = await project.record(oneTest(lines, "query($x: JSON) { a(x: $x) }"));
    expect(saved).to.include("        a\n        # b\n");
  });

  it("keeps its encoding and its mode", async () => {
    project.folder.write({ "a.test.yaml": Buffer.from(`\uFEFF${oneTest()}`, "utf16le") });
    chmodSync(path(), 0o666);
    await project.real(undefined, { record: true });
    expect(readFileSync(path(), "utf16le")).to.match(/^\uFEFFenv:[^]*expect:/);
    expect(statSync(path()).mode & 0o777).to.equal(0o666);
  });

  it("is left alone if it was edited meanwhile", async () => {
    project.upstream.respond = () => project.folder.write({ "a.test.yaml": COMMENTED });
    const error = await rejection(project.real(oneTest(), { record: true }));
    expect(error.message).to.include("has changed during the recording");
    expect(project.saved()).to.equal(COMMENTED);
  });

  it("is whole after an interruption", async () => {
    project.folder.write({ "a.test.yaml": COMMENTED });
    const { path: folder } = project.folder;
    const before = readdirSync(folder);
    const args = [
      "test",
      folder,
      "--record",
      "--env",
      "SHOP_URL",
      "--tools",
      project.settings.tools,
    ];
    const child = startCli(args, { env: { SHOP_URL: project.upstream.url } });
    project.upstream.respond = (_, nth) => (nth === 2 ? () => child.kill("SIGKILL") : {});
    await new Promise((done) => child.on("close", done));
    expect(project.upstream.requests).to.have.length(2);
    expect(lost(COMMENTED, project.saved())).to.equal("");
    expect(readdirSync(folder)).to.eql(before);
  });
});
