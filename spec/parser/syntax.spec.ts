import { expect } from "chai";
import { analyze } from "../../lib/parser/index.js";
import { inBridge } from "./support.js";

function treeOf(text) {
  const [file] = analyze([{ text }]).files;
  return { file, textOf: ({ span }) => text.slice(span.start, span.end) };
}

describe("the syntax tree", () => {
  it("keeps every comment with its place, and takes no # in a string for one", () => {
    const { file, textOf } = treeOf(
      `# top\r\n${inBridge('o.a <- "#text" # after', "o.b <- i.b # within", "?? 1")}# last`,
    );
    const comments = ["# top", "# after", "# within", "# last"];
    expect(file.comments.map(({ text }) => text)).to.deep.equal(comments);
    expect(file.comments.map(textOf)).to.deep.equal(comments);
  });

  it("places the version, each block and each name", () => {
    const blocks = ["const c = [1]", "tool a.b from fn@1.2", "define d { }", "bridge Q.q with d"];
    const { file, textOf } = treeOf(["version 1.5", ...blocks].join(" # note\n"));
    expect(textOf(file.version)).to.equal("version 1.5");
    expect(file.blocks.map(textOf)).to.deep.equal(blocks);
    expect(file.blocks.map(({ name }) => textOf(name))).to.deep.equal(["c", "a.b", "d", "Q.q"]);
  });

  it("gives the constants before a list's first expression their own places", () => {
    const { file, textOf } = treeOf('define d { .a <- [1, "two", [3], i.four, 5] }');
    const { items } = file.blocks[0].body.statements[0].value;
    expect(items.map(textOf)).to.deep.equal(["1", '"two"', "[3]", "i.four", "5"]);
  });

  it("places each statement, a broken one too", () => {
    const written = {
      with: "with geo as g memoize",
      alias: "alias i.a as a",
      broken: "o.a -> i.a",
      scope: "o.b { ... <- a }",
      force: "force g catch null",
      wire: "g.path = /a/b",
    };
    const { file, textOf } = treeOf(inBridge(...Object.values(written)));
    const statements = file.blocks[0].body.statements.slice(3, -1);
    expect(statements.map((it) => [it.kind, textOf(it)])).to.deep.equal(Object.entries(written));
  });

  it("places operands, path steps and placeholders", () => {
    const { file, textOf } = treeOf(inBridge(String.raw`o.a <- i?.a[0] ?? (1) ?? "\n{i[\"k\"]}"`));
    const [path, parenthesized, template] = file.blocks[0].body.statements[3].value.operands;
    expect(path.steps.map(textOf)).to.deep.equal(["?.a", "[0]"]);
    expect([parenthesized, parenthesized.inner].map(textOf)).to.deep.equal(["(1)", "1"]);
    expect(textOf(template.placeholders[0].value)).to.equal(String.raw`i[\"k\"]`);
  });

  it("says which source a place is in", () => {
    const { files } = analyze([{ text: "const a = 1" }, { text: "# b\nconst b = 2" }]);
    expect(files[1].comments[0].span).to.deep.equal({ source: 1, start: 0, end: 3 });
    expect(files[1].blocks[0].span).to.deep.equal({ source: 1, start: 4, end: 15 });
  });
});
