import { expect } from "chai";
import { reference, referencesIn, UNDEFINED } from "../../lib/graph/edges.js";
import { project, selectParts } from "../../lib/graph/parts.js";
import { selectionOf } from "../../lib/graph/selection.js";

const span = { source: 0, start: 0, end: 1 };
const part = (mode, path, node) => ({ mode, path, value: reference(node), span });
const read = (parts, ...keys) => {
  return project({ kind: "path", base: { kind: "object", parts }, keys, span });
};

describe("selectParts", () => {
  it("keeps the parts above, at and below a field, and says what is wanted of each", () => {
    const parts = [
      part("spread", [], 0),
      part("set", ["a"], 1),
      part("set", ["a", "b", "c"], 2),
      part("set", ["z"], 3),
    ];
    expect(selectParts(parts, selectionOf(["a.b"]))).to.deep.equal([
      { part: parts[0], index: 0, selection: selectionOf(["a.b"]) },
      { part: parts[1], index: 1, selection: selectionOf(["b"]) },
      { part: parts[2], index: 2, selection: selectionOf([]) },
    ]);
  });

  it("keeps an object in being, once, when none of its wires is wanted", () => {
    const parts = [part("set", ["a", "x"], 0), part("set", ["a", "y"], 1)];
    expect(selectParts(parts, selectionOf(["a.b"])).map((it) => it.part)).to.deep.equal([
      { mode: "spread", path: ["a"], value: UNDEFINED, span },
    ]);
  });
});

describe("project", () => {
  it("reads straight from the one wire that answers", () => {
    const path = read([part("set", ["a"], 0), part("set", ["b"], 1)], "a", 0, "x");
    expect(path).to.deep.include({ base: reference(0), keys: [0, "x"] });
  });

  it("drops a spread before the field, and keeps one after it", () => {
    const parts = [part("spread", [], 0), part("set", ["a"], 1), part("spread", [], 2)];
    expect(referencesIn(read(parts, "a"))).to.deep.equal([1, 2]);
  });

  it("keeps the wires that refine what is read", () => {
    const parts = [part("set", ["a"], 0), part("set", ["a", "b"], 1), part("set", ["c"], 2)];
    expect(referencesIn(read(parts, "a"))).to.deep.equal([0, 1]);
    expect(referencesIn(read(parts))).to.deep.equal([0, 1, 2]);
  });

  it("reads a whole input that is null as {}", () => {
    expect(read([part("overlay", [], 0)], "a").base).to.deep.include({
      operators: ["??"],
      operands: [reference(0), { kind: "literal", value: {} }],
    });
  });
});
