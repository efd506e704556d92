import { fails, same, toolsOf } from "./support.js";

const obj = toolsOf("obj");
const shapes = {
  Pet: {
    case: "snake",
    keys: { id: "PetID" },
    fields: { state: "State", cubs: "[Pet]", chip: "bigint" },
  },
  State: { values: { SOLD: "sold", TWO: 2 } },
  Open: { keys: { aB: "a_b", proto: "__proto__" }, rest: "others" },
  Any: {
    members: [
      { type: "Pet", where: { kind: ["pet"] } },
      { type: "Toy", has: ["size"] },
    ],
  },
  Either: { choices: { pet: "Pet", plain: null } },
};
const decode = (value, shape) => obj.decode(value, { shape, shapes });
const encode = (value, shape) => obj.encode(value, { shape, shapes });

describe("std.obj.decode and std.obj.encode", () => {
  it("translate keys and values at any depth, and leave unshaped values alone", () => {
    const ours = {
      id: 1,
      freeForm: { a_b: 1 },
      cubs: [{ state: "SOLD", cubs: null }, { state: "TWO" }],
    };
    const theirs = {
      PetID: 1,
      free_form: { a_b: 1 },
      cubs: [{ state: "sold", cubs: null }, { state: 2 }],
    };
    same(decode(theirs, "Pet"), ours);
    same(encode(ours, "Pet"), theirs);
  });

  it("keep what is absent apart from null", () => {
    same(encode({ id: undefined, state: null }, "Pet"), { state: null });
    same(encode(undefined, "Pet"), undefined);
    same(encode(null, "Pet"), null);
    same(decode(undefined, "Pet"), null);
  });

  it("let no upstream key or value pass for one of ours", () => {
    same(decode({ id: 1, freeForm: 2 }, "Pet"), {});
    same(decode(["SOLD", "lost"], "State"), [{ unlisted: "SOLD" }, "lost"]);
  });

  it("gather unlisted keys in the rest, and spread them again", () => {
    const theirs = JSON.parse('{"a_b":1,"__proto__":2,"aB":3}');
    const ours = { aB: 1, proto: 2, others: { aB: 3 } };
    same(decode(theirs, "Open"), ours);
    same(encode(ours, "Open"), theirs);
    fails(() => encode({ aB: 1, others: { a_b: 2 } }, "Open"), "two values for the key");
  });

  it("name the first member that fits", () => {
    same(
      decode([{ kind: "pet", size: 1, PetID: 2 }, { size: 1 }, { __typename: "Toy" }], "[Any]"),
      [
        { kind: "pet", size: 1, id: 2, __typename: "Pet" },
        { size: 1, __typename: "Toy" },
        { __typename: undefined },
      ],
    );
  });

  it("send the one choice that is given", () => {
    same(encode([{ pet: { id: 1 } }, { plain: { id: 1 } }], "Either"), [{ PetID: 1 }, { id: 1 }]);
    fails(() => encode({ pet: {}, plain: {} }, "Either"), "one of pet, plain");
    fails(() => encode({}, "Either"), "one of pet, plain");
  });

  it("make a number of a long integer, or say where there is none", () => {
    same(encode(["1", 2, "9007199254740993"], "bigint"), [1, 2, 9007199254740993n]);
    for (const chip of ["x", 1.5, 2 ** 53 + 2, true]) {
      fails(() => encode({ cubs: [{ chip }] }, "Pet"), "in.cubs[0].chip");
    }
  });

  it("name the mistake in a table", () => {
    fails(() => decode({}, "Pets"), 'no shape "Pets"');
    fails(() => decode({}, "constructor"), 'no shape "constructor"');
    fails(() => obj.decode({}, { shape: "A", shapes: { A: { key: {} } } }), "shapes.A.key");
    const deep = { shape: "A", shapes: { A: { values: { B: {} } } } };
    fails(() => obj.encode("B", deep), "shapes.A.values.B");
    const choice = { shape: "A", shapes: { A: { choices: { b: 5 } } } };
    fails(() => obj.encode({ b: {} }, choice), "shapes.A.choices.b to be a string");
    fails(() => decode({}, "Either"), "choices are for encoding");
    fails(() => encode({}, "Any"), "members are for decoding");
  });
});
