import { expect } from "chai";
import * as selection from "../../lib/graph/selection.js";

const { ALL, NO_FIELDS, readAt, selectionOf, unionOf } = selection;

/** A selection as a plain tree, over the field names that these tests use. */
function treeOf(selected) {
  if (selected === ALL) return ALL;
  const found = [..."abcd"].filter((name) => selected.get(name));
  return Object.fromEntries(found.map((name) => [name, treeOf(selected.get(name))]));
}

describe("selections", () => {
  it("takes everything when no field is named, or *", () => {
    for (const given of [undefined, [], ["*"], ["a", "*"]]) {
      expect(selectionOf(given)).to.equal(ALL);
    }
  });

  it("gathers dotted paths into a tree", () => {
    expect(treeOf(selectionOf(["a.b", "c", "a.d.*"]))).to.deep.equal({
      a: { b: ALL, d: ALL },
      c: ALL,
    });
  });

  it("lets a whole field swallow its parts, in either order", () => {
    expect(treeOf(selectionOf(["a.b", "a"]))).to.deep.equal({ a: ALL });
    expect(treeOf(selectionOf(["a", "a.b"]))).to.deep.equal({ a: ALL });
  });

  it("takes a numeric step for an index or for a field, however it is written", () => {
    for (const step of [404, "404"]) {
      const rows = readAt(["rows", step, "id"], ALL).get("rows");
      expect([rows.get("id"), rows.get("404").get("id")]).to.deep.equal([ALL, ALL]);
      expect(rows.get("name")).to.equal(undefined);
    }
  });

  it("adds nothing for a reader that needs no fields", () => {
    expect(treeOf(unionOf([NO_FIELDS, selectionOf(["a"])]))).to.deep.equal({ a: ALL });
  });

  it("asks a lazy part only about the fields that it is asked about itself", () => {
    const asked = [];
    const endless = { get: (field) => (asked.push(field), field === "next" ? endless : undefined) };
    const union = unionOf([endless, selectionOf(["next.a"]), endless]);
    expect(union.get("next").get("a")).to.equal(ALL);
    expect(union.get("b")).to.equal(undefined);
    expect(asked).to.deep.equal(["next", "a", "b"]);
  });
});
