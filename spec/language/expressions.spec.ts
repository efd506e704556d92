import { describeCases, expressionCases } from "../support/cases.js";

const input = {
  x: 4,
  y: 3,
  zero: 0,
  yes: true,
  no: false,
  nil: null,
  empty: "",
  word: "x",
  digits: "10",
  map: { v: 1 },
};
const describeRows = (title, rows) =>
  describeCases(title, expressionCases(input, rows, "with std.str.toUpperCase as up"));

describeRows("arithmetic", [
  ["i.x + i.y * 2", 10],
  ["(i.x + i.y) * 2", 14],
  ["i.x - i.y - 1", 0],
  ["24 / i.x / 2", 3],
  ["i.x % 3 * 2", 2],
  ["10 - i.x", 6],
  ["-i.x + 1", -3],
  ["2 * -i.x", -8],
  ["i.x - -1", 5],
  ["-(i.x - 6)", 2],
  ["1.5e1 + 0.25", 15.25],
  ["i.digits + 1", 11],
  ["i.digits + i.digits", 20],
  ["-i.digits", -10],
  // JSON writes NaN and Infinity as null, so a gate tells them apart.
  ...[
    "i.nil + 1",
    "1 * i.missing",
    "-i.nil",
    "-i.word",
    "i.word - i.word",
    "i.map * 2",
    "i.x / 0",
    "i.x % 0",
    "1e308 * 10",
  ].map((sum) => [`${sum} ?? "null"`, "null"]),
  ["i.missing + 1", null],
  ["i.nil + i.nil.x", /Cannot read/],
]);

describeRows("comparison", [
  ["i.x == 4", true],
  ['i.x == "4"', false],
  ['i.x != "4"', true],
  ["i.zero == false", false],
  ["i.zero == null", false],
  ["i.missing == null", true],
  ["i.missing != i.nil", false],
  ['i.map == {"v": 1}', false],
  ["i.x * i.y > 11", true],
  ["i.x >= 4", true],
  ["i.x <= 4", true],
  ["i.x < 4", false],
  ["i.x < -1", false],
  ["i.nil < 18", false],
  ["i.nil >= 0", false],
  ["0 <= i.nil", false],
  ["i.nil <= i.missing", false],
  ['"2024-05-01" > "2020-01-01"', true],
  ['i.digits > "9"', true],
  ['i.digits < "9a"', true],
  ['"" < "0"', true],
  ["i.digits > 9", true],
  ["i.word > 1", false],
  ["i.word <= 1", false],
  ["i.yes > 0", true],
]);

describeRows("and, or, not", [
  ["i.word and i.x", true],
  ["i.word and i.zero", false],
  ["i.missing or i.word", true],
  ["i.empty or i.nil", false],
  ["i.yes or i.yes and i.no", true],
  ["(i.yes or i.yes) and i.no", false],
  ["not i.no and i.no", false],
  ["not (i.no and i.no)", true],
  ["not i.x == 2", true],
  ["not not i.word", true],
  ["i.x and not i.no", true],
  ["i.nil and i.nil.x", false],
  ["i.yes or i.nil.x", true],
  ["i.yes and i.nil.x", /Cannot read/],
]);

describeRows("conditionals", [
  ['i.x > 4 ? "big" : i.x > 3 ? "mid" : "low"', "mid"],
  ["i.yes ? i.no ? 1 : 2 : 3", 2],
  ["i.empty ? 1 : 2", 2],
  ["i.no or i.yes ? 1 : 2", 1],
  ["i.yes ? 1 : i.nil.x", 1],
  ["i.yes ? [1] : []", [1]],
  ['i.no ? null : {"a": 1}', { a: 1 }],
  ["(i.yes ? 1 : 2) + 1", 2],
  ['i.yes ? i.nil : 1 ?? "gate"', "gate"],
  ["i.x ?? i.no ? 1 : 2", 4],
  ["i.yes ? up:i.word : i.word", "X"],
  ["i.no ? i.word : up:i.word", "X"],
  ["i.yes ? i.word:i.x", "x"],
  ["i.no ? i.word:up:i.word", "X"],
  ["i.yes ? up:i.word:i.x", "X"],
  ['i.yes ? 1 : throw "no"', 1],
  ['i.no ? 1 : throw "no"', /^no$/],
  ['i.yes ? panic "halt" : 1', /^halt$/],
]);

describeRows("gates and catch", [
  ['i.zero || "x"', "x"],
  ['i.zero ?? "x"', 0],
  ['i.no ?? "x"', false],
  ["i.nil || i.empty", ""],
  ["i.missing ?? i.nil ?? 3", 3],
  ["i.empty ?? 1 || 2", 2],
  ["i.nil || i.zero ?? 2", 0],
  ["i.no or i.no || 5", 5],
  ['i.nil.x ?? "x"', /Cannot read/],
  ['i.nil.x || "x"', /Cannot read/],
  ['i.nil catch "x"', null],
  ['i.nil.x ?? 1 catch "x"', "x"],
  ['i.nil ?? i.nil.x catch "x"', "x"],
  ['i.nil.x ? 1 : 2 catch "x"', "x"],
  ["i.nil.x catch i.nil ?? 2", 2],
  ["i.nil.x catch i.nil.y catch 3", 3],
  ["i.nil.x catch i.nil.y", /reading 'y'/],
  ["(i.nil.x catch 1) + 1", 2],
  ['i.nil ?? throw "no" catch "ok"', "ok"],
  ['i.nil.x catch throw "reworded"', /^reworded$/],
  ['i.nil.x catch panic "halt"', /^halt$/],
  ['i.nil ?? panic "halt" catch "ok"', /^halt$/],
  ['i.x ?? panic "halt"', 4],
  ['i.nil ?? throw "no {i.word}"', /^no x$/],
]);

const pair = "with echo as good\n with fail as bad\n good.v = 1\n";

describeCases("lazy operands", {
  "and, or skip the right side": {
    body: `${pair} o.a <- false and bad.v\n o.b <- true or bad.v`,
    data: { a: false, b: true },
    calls: {},
  },
  "only the chosen branch runs": {
    body: `${pair} o.a <- good.v ? good.v : bad.v`,
    data: { a: 1 },
    calls: { echo: 1 },
  },
  "a failed condition runs neither branch": {
    body: `${pair} o.a <- bad.v ? good.v : good.v`,
    error: /boom/,
    calls: { fail: 1 },
  },
  "gates stop at the first value": {
    body: `${pair} o.a <- good.v || bad.v\n o.b <- good.v ?? bad.v`,
    data: { a: 1, b: 1 },
    calls: { echo: 1 },
  },
  "gates keep written order, whatever the cost": {
    body: `${pair} o.a <- good.v ?? 2`,
    data: { a: 1 },
  },
  "a gate does not catch a tool's failure": {
    body: `${pair} o.a <- bad.v ?? good.v`,
    error: /boom/,
    calls: { fail: 1 },
  },
  "catch runs its source on failure": {
    body: `${pair} o.a <- bad.v catch good.v`,
    data: { a: 1 },
    calls: { fail: 1, echo: 1 },
  },
  "and not otherwise": {
    body: `${pair} o.a <- good.v catch bad.v`,
    data: { a: 1 },
    calls: { echo: 1 },
  },
  "a failure that is caught in one field still fails another": {
    body: `${pair} o.a <- bad.v catch 0\n o.b <- bad.v`,
    error: /boom/,
    calls: { fail: 1 },
  },
  "arithmetic demands both sides": {
    body: `${pair} o.a <- i.missing + good.v`,
    data: { a: null },
    calls: { echo: 1 },
  },
});

describeCases("throw and panic", {
  "a throw in an input stops the call": {
    body: 'with echo as t\n t.q <- i.q || throw "q is required"\n o.a <- t.q',
    error: /q is required/,
    calls: {},
  },
  "a safe read takes a throw": {
    body: 'with echo as t\n t.q <- i.q ?? throw "no"\n o.a <- t?.q ?? "ok"',
    data: { a: "ok" },
    calls: {},
  },
  "a panic passes catch and ?.": {
    body: 'with echo as t\n t.q <- i.q ?? panic "halt"\n o.a <- t?.q catch "ok"',
    error: /halt/,
    calls: {},
  },
  "a panic passes a second wire": { body: 'o.a <- i.q ?? panic "halt"\n o.a = 1', error: /halt/ },
  "a panic outranks an earlier failure": {
    body: 'with slow as t\n o.a <- i.q ?? throw "no"\n o.b <- t.v ?? panic "halt"',
    error: /halt/,
  },
  "an unrequested panic does not fire": {
    body: 'o.a <- i.q ?? panic "halt"\n o.b = 1',
    fields: ["b"],
    data: { b: 1 },
  },
  "the first failure in written order is reported": {
    body: 'with slow as t\n o.a <- t.v ?? throw "first"\n o.b <- i.v ?? throw "second"',
    error: /first/,
  },
  "written order holds across nested objects": {
    body: 'o.a.x = 1\n o.b <- i.v ?? throw "first"\n o.a.y <- i.v ?? throw "second"',
    error: /first/,
  },
  "throw is not an operand": { body: 'o.a <- 1 + throw "no"', refused: /throw/ },
});

describeCases("wide expressions", {
  "an object of many calls, with a loop variable and a failure that is caught": {
    body: `o <- i.list[] as x {
      ${Array.from({ length: 40 }, (_, k) => `with picky as t${k}  t${k}.v <- ${k === 7 ? '"bad"' : `x + ${k}`}  .f${k} <- t${k}.v catch "caught"`).join("\n")}
    }`,
    input: { list: [100] },
    data: [
      Object.fromEntries(
        Array.from({ length: 40 }, (_, k) => [`f${k}`, k === 7 ? "caught" : 100 + k]),
      ),
    ],
    calls: { picky: 40 },
  },
});

describeCases(
  "+ on text",
  expressionCases({ name: "Ann", digits: "12", empty: "" }, [
    ['"Hi " + i.name', /use a template/],
    ["1 + 2 + i.name", /use a template/],
    ["i.no + i.empty", /use a template/],
    ["i.digits + 1", 13],
    ["i.name - 1 + 2", null],
    ["(i.name + 1) * 2 catch 0", 0],
  ]),
);
