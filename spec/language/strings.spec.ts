import { describeCases, expressionCases } from "../support/cases.js";

const raw = String.raw;

describeCases("constants", {
  "bare words, paths and scalars": {
    body: "o.m = GET\n o.p = /v1/search\n o.n = -1.5\n o.e = 1e3\n o.z = null\n o.f = false",
    data: { m: "GET", p: "/v1/search", n: -1.5, e: 1000, z: null, f: false },
  },
  "a bare path with dots and hyphens, and a lone slash": {
    body: "o { .a = /v1.2/top-ten.json .b = / }",
    data: { a: "/v1.2/top-ten.json", b: "/" },
  },
  "a bare word is never a handle": { body: "o.a = i", data: { a: "i" } },
  "a quoted constant stays text": {
    body: 'o.a = "1"\n o.b = "007"\n o.c = "true"\n o.d = "null"\n o.e = "[1]"',
    data: { a: "1", b: "007", c: "true", d: "null", e: "[1]" },
  },
  JSON: {
    body: 'o.a = { "k": [1, {"z": null}] }\n o.b = []\n o.c = {}',
    data: { a: { k: [1, { z: null }] }, b: [], c: {} },
  },
  "placeholders are not filled in": {
    body: 'o.a = "/u/{i.id}"\n o.b = ["{i.id}"]',
    input: { id: 1 },
    data: { a: "/u/{i.id}", b: ["{i.id}"] },
  },
  "text that looks like code stays text": {
    body: 'o.a = "`${1}` \\\\ */ </script>"\n o["\\"]; x = \'"] = "\\u2028"',
    data: { a: "`${1}` \\ */ </script>", "\"]; x = '": "\u2028" },
  },
  "const blocks": {
    blocks: 'const geo = { "lat": 3, "tags": ["x"] }\nconst label = "{i.s}"',
    body: "with const as c\n o.a <- c.geo.lat\n o.b <- c.geo.tags[0]\n o.c <- c.label",
    data: { a: 3, b: "x", c: "{i.s}" },
  },
  "all constants at once": {
    blocks: "const a = 1\nconst b = null",
    body: "with const as c\n o <- c",
    data: { a: 1, b: null },
  },
  "leading zeros are not silently dropped": { body: "o.zip = 007", refused: /quot|zero|number/i },
  "a string that is never closed": { body: 'o.a = "open', refused: /string|quote/i },
});

describeCases(
  "escapes",
  expressionCases({ n: 1 }, [
    [raw`"\"\\\/\b\f\n\r\t"`, '"\\/\b\f\n\r\t'],
    [raw`"\u00e9\ud83d\ude00"`, "é😀"],
    [raw`"\d+\.x"`, raw`\d+\.x`],
    [raw`"\{i.n}{i.n}"`, "{i.n}1"],
    [raw`"\\{i.n}"`, "\\1"],
    [raw`"\u007bi.n}"`, "{i.n}"],
    [raw`"ends in \\"`, "ends in \\"],
  ]),
);

const values = {
  n: 0,
  b: false,
  z: null,
  s: "a",
  map: { k: 1 },
  list: [1, "x"],
  day: new Date(0),
  text: "{i.s}",
};

describeCases(
  "templates",
  expressionCases(
    values,
    [
      ['"{i.n}|{i.b}|{i.z}|{i.missing}"', "0|false||"],
      ['"{i.n}"', "0"],
      ['"{i.n}{i.n}"', "00"],
      ['""', ""],
      ['"{i.map} {i.list}"', '{"k":1} [1,"x"]'],
      ['"{i.day}"', "1970-01-01T00:00:00.000Z"],
      ['"{i.text}"', "{i.s}"],
      ['"{ i.s }"', "a"],
      ['"{+i.s}/{+i.map}"', 'a/{"k":1}'],
      ['{"k": ["{i.s}"]}', { k: ["a"] }],
      ['"{}"', "{}"],
      ['"a { b"', "a { b"],
      ['"a } b"', "a } b"],
      ['"{i.s} {i.s"', "a {i.s"],
      ['"{(i.n + 2) * 3}"', "6"],
      ['"{i.b ? 1 : 2}"', "2"],
      [raw`"{i.z ?? \"none\"}"`, "none"],
      [raw`"{i.z ?? \"}\"}!"`, "}!"],
      [raw`"{i.z ?? \"<{i.s}>\"}"`, "<a>"],
      [raw`"{i.map[\"k\"]}"`, "1"],
      ['"{up:i.s}!"', "A!"],
      ['up:"{i.s}b"', "AB"],
      ['i.z ?? "{i.s}!"', "a!"],
      ['i.s ? "<{i.s}>" : "none"', "<a>"],
      ['i.z.x catch "{i.s}?"', "a?"],
      ['"{i.s}b" == "ab"', true],
      ['"{i.z}" || "empty"', "empty"],
      ['"{i.z?.x}"', ""],
      ['"{i.z.x}"', /Cannot read properties of null/],
    ],
    "with std.str.toUpperCase as up",
  ),
);

describeCases("templates: names", {
  "an undeclared handle in a placeholder": { body: 'o.a <- "/users/{userId}"', refused: /userId/ },
  "a placeholder demands its tool once": {
    body: 'with echo as t\n t.v = 1\n o.a <- "{t.v}-{t.v}"',
    data: { a: "1-1" },
    calls: { echo: 1 },
  },
});
