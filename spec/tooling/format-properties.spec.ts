import { expect } from "chai";
import fc from "fast-check";
import { parseBridge } from "../../lib/core.js";
import { analyze } from "../../lib/parser/index.js";
import { tokenize } from "../../lib/parser/lexer.js";
import { formatSource, formatTree } from "../../lib/tooling/format/index.js";
import { programPairs, programs } from "./format-programs.js";

const format = (text) => formatSource({ text });
const forAll = (arbitrary, check) =>
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    { seed: 7, numRuns: 200 },
  );

function graphOf(text) {
  const { constants, operations } = parseBridge(text);
  const isPlace = (value) => typeof value?.source === "number" && "start" in value;
  // A cache is named after the place of its handle, so only which nodes share one can be compared.
  const caches = [];
  // Positions are offsets, of which only the order counts.
  const offsets = Object.values(operations)
    .flatMap(({ nodes, scopes }) => [...nodes, ...scopes.flatMap(({ forced }) => forced)])
    .flatMap(({ position = [] }) => position)
    .sort((a, b) => a - b);
  return JSON.stringify({ constants, operations }, (key, value) => {
    if (key === "position") return value.map((offset) => offsets.indexOf(offset));
    if (key !== "cache") return isPlace(value) ? null : value;
    caches.push(value);
    return caches.indexOf(value);
  });
}

describe("formatting any program", () => {
  it("keeps the graph", () => {
    forAll(programs, (text) => expect(graphOf(format(text))).to.equal(graphOf(text)));
  });

  it("keeps the graph when it has only the tree, with no places in it", () => {
    const nowhere = { source: 0, start: 0, end: 0 };
    const isPlace = (key, value) => key === "span" && typeof value.start === "number";
    const treeOf = (text) =>
      JSON.parse(JSON.stringify(analyze([{ text }]).files[0]), (key, value) =>
        isPlace(key, value) ? nowhere : value,
      );
    forAll(programs, (text) => {
      const printed = formatTree(treeOf(text));
      expect(graphOf(printed)).to.equal(graphOf(text));
      expect(format(printed)).to.equal(printed);
    });
  });

  it("keeps every comment, in order and after the same word", () => {
    const commentsOf = (text) => {
      const { tokens, comments } = tokenize(text);
      const words = tokens.filter((token) => token.text !== ",");
      return comments.map(({ text, start }) => [
        text.trimEnd(),
        words.filter((word) => word.start < start).length,
      ]);
    };
    forAll(programs, (text) => expect(commentsOf(format(text))).to.deep.equal(commentsOf(text)));
  });

  it("changes nothing on a second run", () => {
    forAll(programs, (text) => expect(format(format(text))).to.equal(format(text)));
  });

  it("leaves no space at the end of a line, and no two blank lines", () => {
    forAll(programs, (text) => expect(format(text)).not.to.match(/[ \t]$|(\r?\n){3}/m));
  });

  it("gives one layout however it was written, blank lines aside", () => {
    const linesOf = (text) => format(text).match(/.+/g);
    forAll(programPairs, ([a, b]) => expect(linesOf(a)).to.deep.equal(linesOf(b)));
  });
});
