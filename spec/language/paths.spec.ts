import { expect } from "chai";
import { ByParentKeys } from "../../lib/scheduler/plan/parent-keys.js";
import { describeCases, expressionCases } from "../support/cases.js";
import { onBothExecutors } from "../support/engine.js";

const input = {
  list: [5, 6],
  rows: [[{ v: 1 }]],
  nil: null,
  no: false,
  n: 7,
  s: "abc",
  map: { "a.b": 1, "": 2 },
  car: { constructor: "Lotus", prototype: true },
};
const describeRows = (title, rows) => describeCases(title, expressionCases(input, rows));

describeRows("paths: steps", [
  ["i.list[0]", 5],
  ["i.list[-1]", 6],
  ["i.list[-2]", 5],
  ["i.list[2]", undefined],
  ["i.list[-3]", undefined],
  ["i.rows[0][-1].v", 1],
  ["i.list.length", 2],
  ["i.s.length", 3],
  ['i.map["a.b"]', 1],
  ['i.map[""]', 2],
  ["i.map.missing", undefined],
  ["i.list.name", undefined],
]);

describeRows("paths: missing data", [
  ["i.user.name", /^Cannot read properties of undefined \(reading 'name'\)/],
  ["i.nil.name", /^Cannot read properties of null \(reading 'name'\)/],
  ["i.nil[0]", /^Cannot read properties of null \(reading '0'\)/],
  ["i.list[9].v", /^Cannot read properties of undefined \(reading 'v'\)/],
  ["i.no.x", /^Cannot read properties of false \(reading 'x'\)/],
  ["i.n.x", /^Cannot read properties of 7 \(reading 'x'\)/],
  ["i.s.x", /^Cannot read properties of .*\(reading 'x'\)/],
  ["i.n.length", /reading 'length'/],
  ["i.user?.name.first", undefined],
  ["i.user.name?.first", undefined],
  ["i?.user.name[0]", undefined],
  ["i.no?.x", undefined],
  ["i.s?.length", 3],
]);

describeCases("paths: a handle's failure", {
  "?. on the handle forgives it": {
    body: 'with fail as t\n o.a <- t?.x.y ?? "none"\n o.b <- "[{t?.x}]"',
    data: { a: "none", b: "[]" },
    calls: { fail: 1 },
  },
  "a later ?. does not": { body: "with fail as t\n o.a <- t.x?.y", error: /boom/ },
  "?. on an alias forgives it": {
    body: "with fail as t\n alias r <- t.v\n o.a <- r?.x ?? 1",
    data: { a: 1 },
  },
  "?. on a define forgives it": {
    blocks: "define d { with fail as f  with output as o  o.v <- f.v }",
    body: "with d\n o.a <- d?.v ?? 1",
    data: { a: 1 },
  },
  "a later ?. on a define does not": {
    blocks: "define d { with fail as f  with output as o  o.v <- f.v }",
    body: "with d\n o.a <- d.v?.x",
    error: /boom/,
  },
  "?. forgives a failure further upstream": {
    body: "with fail as f\n with echo as t\n t.v <- f.v\n o.a <- t?.v ?? 1",
    data: { a: 1 },
    calls: { fail: 1 },
  },
  "?. covers its own operand only": { body: "with fail as t\n o.a <- t?.x ?? t.y", error: /boom/ },
});

for (const key of ["__proto__", "constructor", "prototype"]) {
  const traversal = new RegExp(`Unsafe property traversal: ${key}`);
  const assignment = new RegExp(`Unsafe assignment key: ${key}`);
  describeCases(`paths: ${key}`, {
    "in a source": { body: `o.a <- i.u.${key}.x`, refused: traversal },
    "after ?.": { body: `o.a <- i?.${key}`, refused: traversal },
    "in a placeholder": { body: `o.a <- "{i.${key}}"`, refused: traversal },
    "in a target": { body: `o.${key}.x = 1`, refused: assignment },
    "in a scope block": { body: `o { .${key} { .x = 1 } }`, refused: assignment },
    "in a tool block": { text: `tool t from echo { .${key} = 1 }`, refused: assignment },
    "as a pipe's field": { body: `with echo as t\n o.a <- t.${key}:i`, refused: /Unsafe/ },
  });
}

describeRows("paths: quoted keys read own properties", [
  ['i.car["constructor"]', "Lotus"],
  ['i.car["prototype"]', true],
  ['i.map["constructor"] ?? "none"', "none"],
  ['i.list["constructor"] ?? "none"', "none"],
]);

const polluted = JSON.parse('{"__proto__": {"admin": true}}');

describeCases("paths: prototypes stay out of reach", {
  "a quoted __proto__ in a source": {
    body: 'o.a <- i["__proto__"]',
    refused: /Unsafe property traversal/,
  },
  "a quoted __proto__ in a target": {
    body: 'o["__proto__"].x = 1',
    refused: /Unsafe assignment key/,
  },
  "a quoted constructor in a target is a plain field": {
    body: 'o.car <- i.car\n o.car["constructor"]["prototype"].x = 1',
    input: { car: {} },
    data: { car: { constructor: { prototype: { x: 1 } } } },
  },
  "a spread __proto__ key": {
    body: 'with echo as t\n t { ... <- i.u .k = 1 }\n o.a <- t.admin ?? "no"',
    input: { u: polluted },
    data: { a: "no" },
  },
  "a refined object's __proto__ key": {
    body: 'with echo as t\n t <- i.u\n t.k = 1\n o.a <- t.admin ?? "no"',
    input: { u: polluted },
    data: { a: "no" },
  },
  "a constant's __proto__ key": {
    blocks: 'const u = {"__proto__": {"admin": true}}',
    body: 'with const as c\n alias v <- {"__proto__": {"admin": true}}\n o.a <- c.u.admin ?? v.admin ?? "no"',
    data: { a: "no" },
  },
});

onBothExecutors("a method of a class", (run) => {
  class User {
    own = () => 1;
    destroy() {}
  }
  const input = { user: new User(), users: [new User()] };
  const valueOf = async (expression) => (await run(`o.v <- ${expression}`, { input })).data.v;

  for (const owner of ["i.user", "i.users[0]", "i.users[-1]"]) {
    it(`is not read from ${owner}, though its own function is`, async () => {
      expect(await valueOf(`${owner}.destroy`)).to.equal(undefined);
      expect(await valueOf(`${owner}.destroy?.name`)).to.equal(undefined);
      expect(await valueOf(`${owner}.own`)).to.be.a("function");
    });
  }

  it("is not read from an element", async () => {
    expect(await valueOf("i.users[] as u { . <- u.destroy }")).to.deep.equal([undefined]);
  });
});

onBothExecutors("an index into text", (run) => {
  const text = "😀a🎉";
  const input = { text, texts: [text], one: 1 };
  const valueOf = async (expression) => (await run(`o.v <- ${expression}`, { input })).data.v;

  for (const [expression, character] of [
    ["i.text[0]", "😀"],
    ['i.text["0"]', "😀"],
    ["i.text[1]", "a"],
    ["i.text[2]", "🎉"],
    ["i.text[-1]", "🎉"],
    ["i.text[-2]", "a"],
    ["i.text[-3]", "😀"],
    ["i.text[i.one]", "a"],
    ["i.texts[0][2]", "🎉"],
    ["i.text?.[3]", undefined],
    ["i.text.length", 3],
    ['i.text["length"]', 3],
    ["i.texts[0].length", 3],
    ["i.texts.length", 1],
    ["i.text[i.text.length - 1]", "🎉"],
  ]) {
    it(`counts whole characters: ${expression}`, async () => {
      expect(await valueOf(expression)).to.equal(character);
    });
  }

  it("counts them in an element too", async () => {
    expect(await valueOf("i.texts[] as t { .c <- t[0] }")).to.deep.equal([{ c: "😀" }]);
    expect(await valueOf("i.texts[] as t { .n <- t.length }")).to.deep.equal([{ n: 3 }]);
  });

  it("tells apart parents whose texts have as many units, but not as many characters", () => {
    const byLength = new ByParentKeys([["name", "length"]]);
    expect(byLength.entryFor({ name: "😀" })).not.to.equal(byLength.entryFor({ name: "ab" }));
  });

  it("tells apart parents whose characters begin with the same unit", () => {
    const byInitial = new ByParentKeys([["name", 0]]);
    expect(byInitial.entryFor({ name: "😀" })).not.to.equal(byInitial.entryFor({ name: "😁" }));
  });
});
