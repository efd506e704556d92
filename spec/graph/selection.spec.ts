import { expect } from "chai";
import * as selection from "../../lib/graph/selection.js";

const { ALL, NO_FIELDS, selectionAt, selectionKey, selectionOf, unionOf } = selection;
const fields = (object) => new Map(Object.entries(object));

describe("selections", () => {
  it("takes everything when no field is named, or *", () => {
    for (const given of [undefined, [], ["*"], ["a", "*"]])
      expect(selectionOf(given)).to.equal(ALL);
  });

  it("gathers dotted paths into a tree", () => {
    expect(selectionOf(["a.b", "c", "a.d.*"])).to.deep.equal(
      fields({ a: fields({ b: ALL, d: ALL }), c: ALL }),
    );
  });

  it("lets a whole field swallow its parts, in either order", () => {
    expect(selectionOf(["a.b", "a"])).to.deep.equal(fields({ a: ALL }));
    expect(selectionOf(["a", "a.b"])).to.deep.equal(fields({ a: ALL }));
  });

  it("looks through list indexes", () => {
    expect(selectionAt(["rows", 0, "id"], ALL)).to.deep.equal(selectionOf(["rows.id"]));
  });

  it("adds nothing for a reader that needs no fields", () => {
    expect(unionOf([NO_FIELDS, selectionOf(["a"])])).to.deep.equal(fields({ a: ALL }));
  });

  it("gives equal keys to equal selections, and to no others", () => {
    const keyOf = (paths) => selectionKey(selectionOf(paths));
    expect(keyOf(["b", "a.*"])).to.equal(keyOf(["a", "b", "b.c"]));
    const different = [[], ["a"], ["ab"], ["a", "b"], ["a.b"], ['a"*"b'], ["__proto__"]];
    expect(new Set(different.map(keyOf)).size).to.equal(different.length);
  });
});
