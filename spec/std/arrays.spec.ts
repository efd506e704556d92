import { expect } from "chai";
import fc from "fast-check";
import { OPERATORS } from "../../lib/scheduler/expressions/operators.js";
import { fails, same, seeded, toolsOf } from "./support.js";

const arr = toolsOf("arr");
const LONG = "9007199254740993";

describe("std.arr", () => {
  it("takes an empty list", () => {
    for (const name of ["sort", "unique", "flatten", "reverse", "slice"]) same(arr[name]([]), []);
    same([arr.sum([]), arr.min([]), arr.max([null])], [0, null, null]);
    same([arr.groupBy([]), arr.keyBy([]), arr.join([]), arr.contains([])], [{}, {}, "", false]);
  });

  describe("by", () => {
    it("is a dotted path, which gives nothing where a step is missing", () => {
      const rows = [{ a: { b: [2] } }, { a: null }, {}, null, { a: { b: ["3"] } }];
      same(arr.sum(rows, { by: "a.b.0" }), 5);
      same(arr.sum(rows, { by: "a.b.length" }), 2);
    });

    it("reads getters and an own __proto__, but nothing that every object inherits", () => {
      class Line {
        get total() {
          return 4;
        }
      }
      same(arr.sum([new Line()], { by: "total" }), 4);
      same(arr.sum([{}, JSON.parse('{"__proto__":2}')], { by: "__proto__" }), 2);
      same(arr.groupBy([{}], { by: "constructor.name" }), {});
    });

    it("has to be a path", () => {
      fails(() => arr.sum([], { by: ["a"] }), "sum expects by to be a string, but got an array");
      fails(() => arr.sort([], { by: "a..b" }), 'a dotted path, but got "a..b"');
    });
  });

  describe("sum, min and max", () => {
    it("take numbers and numerals, and skip nulls", () => {
      const list = ["10", null, 9, undefined, "-1.5"];
      same([arr.sum(list), arr.min(list), arr.max(list)], [17.5, -1.5, 10]);
    });

    it("keep the digits of long integers", () => {
      same(arr.sum([LONG, 2]), "9007199254740995");
      same(arr.sum([Number.MAX_SAFE_INTEGER, 2, -3]), Number.MAX_SAFE_INTEGER - 1);
      same(arr.sum([BigInt(LONG), 2]), 9007199254740995n);
      same(arr.sum([1e300, 1e300]), 2e300);
      same(arr.max(["9007199254740992", LONG, 1]), LONG);
      same(arr.min([LONG, "9007199254740992"]), "9007199254740992");
    });

    it("name the element that is no number", () => {
      fails(
        () => arr.max([{ n: 1 }, { n: "" }], { by: "n" }),
        "std.arr.max expects in[1].n to be a number, but got a string that is not a numeral",
      );
      fails(() => arr.sum([true]), "in[0] to be a number, but got a boolean");
      fails(() => arr.min([NaN]), "but got NaN");
      fails(() => arr.min(["1e999"]), "too large");
      fails(() => arr.sum([1e308, 1e308]), "too large");
    });
  });

  describe("sort", () => {
    it("is stable, with nulls last, in both directions", () => {
      const rows = [null, 2, "10", "2", undefined, 1].map((n, id) => ({ id, n }));
      const ids = (descending) => arr.sort(rows, { by: "n", descending }).map(({ id }) => id);
      same(ids(false), [5, 1, 3, 2, 0, 4]);
      same(ids(true), [2, 1, 3, 5, 0, 4]);
    });

    it("orders text, booleans, dates and long integers", () => {
      same(arr.sort(["b", "1984", "a", "B", "300", ""]), ["", "300", "1984", "B", "a", "b"]);
      same(arr.sort([true, false]), [false, true]);
      same(arr.sort([new Date(2), new Date(1)]), [new Date(1), new Date(2)]);
      same(arr.sort([LONG, "9007199254740992"]), ["9007199254740992", LONG]);
    });

    it("agrees with < unless it goes in a circle, and never depends on the order given", () => {
      const less = OPERATORS["<"];
      const texts = fc.array(fc.stringMatching(/^[129a-]{0,3}$/), { maxLength: 6 });
      const property = fc.property(texts, (list) => {
        const sorted = arr.sort(list);
        same(arr.sort(list.toReversed()), sorted);
        const hasCircle = list.some((a) =>
          list.some((b) => less(a, b) && list.some((c) => less(b, c) && less(c, a))),
        );
        if (hasCircle) return;
        same(
          sorted,
          list.toSorted((a, b) => Number(less(b, a)) - Number(less(a, b))),
        );
        same(arr.sort(list, { descending: true }), sorted.toReversed());
      });
      fc.assert(property, seeded);
    });

    it("refuses what < cannot order", () => {
      fails(() => arr.sort(["a", 1]), "in[1] to be a string, as in[0] is, but got a number");
      fails(() => arr.sort([{}, {}]), /std.arr.sort expects in\[0\] .* but got an object/);
      fails(() => arr.sort([], { descending: "no" }), "descending to be a boolean");
    });
  });

  it("unique keeps the first of equal values", () => {
    same(arr.unique([1, "1", null, 1, undefined, "null", 1n]), [1, "1", null, "null", 1n]);
    const rows = [
      { a: 1, b: [2] },
      { b: [2], a: 1 },
      { a: 1, b: ["2"] },
    ];
    same(arr.unique(rows), [rows[0], rows[2]]);
    expect(arr.unique(rows, { by: "a" })).to.have.ordered.members([rows[0]]);
    expect(arr.unique([new Date(1), new Date(1), new Map(), new Map()])).to.have.length(3);
  });

  it("contains compares as unique does", () => {
    const list = [1, { a: [1] }, undefined];
    const has = (value) => arr.contains(list, { value });
    same([1, { a: [1] }, null, "1", { a: [] }].map(has), [true, true, true, false, false]);
  });

  it("groupBy and keyBy leave out elements without the key, and keep any key as data", () => {
    const rows = ["__proto__", 0, null, "constructor", "0"].map((k, id) => ({ k, id }));
    same(Object.entries(arr.groupBy(rows, { by: "k" })), [
      ["0", [rows[1], rows[4]]],
      ["__proto__", [rows[0]]],
      ["constructor", [rows[3]]],
    ]);
    same(Object.values(arr.keyBy(rows, { by: "k" })), [rows[1], rows[0], rows[3]]);
    fails(() => arr.keyBy([{ k: [] }], { by: "k" }), /keyBy expects in\[0\].k .* got an array/);
  });

  it("flatten takes off one level, and reverse makes a new list", () => {
    same(arr.flatten([[1, [2]], null, 3]), [1, [2], null, 3]);
    same(arr.reverse([1, 2]), [2, 1]);
  });

  it("slice counts as JavaScript does", () => {
    same(arr.slice([1, 2, 3], { start: -2, end: null }), [2, 3]);
    same(arr.slice([1, 2, 3], { end: "2" }), [1, 2]);
    fails(() => arr.slice([], { end: true }), "end to be a number, but got a boolean");
  });

  it("join skips nulls, and takes only scalars", () => {
    same(arr.join(["a", null, 0, "", false, 5n]), "a,0,,false,5");
    same(arr.join(["a", "b"], { separator: "" }), "ab");
    fails(() => arr.join(["a", {}]), /join expects in\[1\] .* but got an object/);
    fails(() => arr.join([], { separator: 1 }), "separator to be a string, but got a number");
  });
});
