import { describeCases, perItem } from "../support/cases.js";

const rows = (...values) => values.map((v) => ({ v }));

describeCases("loops", {
  "null and undefined map to null": {
    body: "o.a <- i.nil[] as x { .v <- x }\n o.b <- i.no[] as x { .v <- x }\n o.c <- i.empty[] as x { .v <- x }",
    input: { nil: null, empty: [] },
    data: { a: null, b: null, c: [] },
  },
  ...Object.fromEntries(
    [{ length: 1 }, "text", 0, false].map((list) => [
      `${JSON.stringify(list)} is not a list`,
      { body: perItem("echo as t"), input: { list }, error: /std\.arr\.toArray/, calls: {} },
    ]),
  ),
  "falsy elements are kept": {
    body: "o <- i.list[] as x { .v <- x }",
    input: { list: [0, null, "", false] },
    data: rows(0, null, "", false),
  },
  "order is kept, whichever call ends first": {
    body: "o <- i.list[] as x { with slow as t  t.turns <- x  .v <- t.turns }",
    input: { list: [5, 1, 3] },
    data: rows(5, 1, 3),
  },
  "the source may be a pipe": {
    body: "with toArray\n o <- toArray:i.v[] as x { .v <- x }",
    input: { v: 1 },
    data: rows(1),
  },
  "or parenthesised": { body: "o <- (i.no ?? [1, 2])[] as x { .v <- x }", data: rows(1, 2) },
  "or indexed": {
    body: "o <- i.grid[-1][] as x { .v <- x }",
    input: { grid: [[1], [2]] },
    data: rows(2),
  },
  "or a safe path": {
    body: "with fail as f\n o.a <- f?.list[] as x { .v <- x }",
    data: { a: null },
  },
  "a gate may follow": { body: "o <- i.no[] as x { .v <- x } ?? []", data: [] },
  "a loop may be a branch": {
    body: "o <- i.list ? i.list[] as x { .v <- x } : []",
    input: { list: [1] },
    data: rows(1),
  },
  "one failed element fails the list": {
    body: perItem("picky as t"),
    input: { list: [1, "bad"] },
    error: /boom/,
    calls: { picky: 2 },
  },
  "which catch can take": {
    body: `${perItem("picky as t")} catch []`,
    input: { list: [1, "bad"] },
    data: [],
  },
  "a loop may feed a tool": {
    body: "with echo as t\n t.rows <- i.list[] as x { .v <- x }\n o <- t.rows",
    input: { list: [1] },
    data: rows(1),
  },
  "spreads and scope blocks work in the body": {
    body: "o <- i.list[] as x { ... <- x  .extra { .n <- x.a + 1 } }",
    input: { list: [{ a: 1 }] },
    data: [{ a: 1, extra: { n: 2 } }],
  },
  "an empty body gives empty objects": {
    body: "o <- i.list[] as x { }",
    input: { list: [1] },
    data: [{}],
  },
  "a selection reaches into the body": {
    body: perItem("fail as t", ".id <- x .v <- t.v"),
    input: { list: [1] },
    fields: ["id"],
    data: [{ id: 1 }],
    calls: {},
  },
});

describeCases("loops: scopes", {
  "an inner loop sees every outer element": {
    body: 'o <- i.a[] as x { .v <- i.b[] as y { .v <- "{x}{y}" } }',
    input: { a: [1, 2], b: ["p", "q"] },
    data: rows(rows("1p", "1q"), rows("2p", "2q")),
  },
  "an inner element may shadow an outer one": {
    body: "o <- i.list[] as x { .v <- x.kids[] as x { .v <- x } .n <- x.n }",
    input: { list: [{ n: 1, kids: [2] }] },
    data: [{ v: rows(2), n: 1 }],
  },
  "an element may shadow the input": {
    body: "o <- i.list[] as i { .v <- i }",
    input: { list: [1] },
    data: rows(1),
  },
  "an inner handle may shadow an outer one": {
    body: `with fail as t\n${perItem("echo as t")}`,
    input: { list: [1] },
    data: rows(1),
    calls: { echo: 1 },
  },
  "an outer handle runs once": {
    body: "with echo as t\n t.v = 1\n o <- i.list[] as x { .v <- t.v + x }",
    input: { list: [1, 2] },
    data: rows(2, 3),
    calls: { echo: 1 },
  },
  "and not at all for an empty list": {
    body: "with echo as t\n o <- i.list[] as x { .v <- t.v }",
    input: { list: [] },
    data: [],
    calls: {},
  },
  "a middle handle runs once per outer element": {
    body: perItem("echo as t", ".v <- i.list[] as y { .v <- t.v * y }"),
    input: { list: [1, 2] },
    data: rows(rows(1, 2), rows(2, 4)),
    calls: { echo: 2 },
  },
  "an alias is evaluated once per element": {
    body: "with echo as t\n o <- i.list[] as x { alias r <- t:x  .v <- r.in + r.in }",
    input: { list: [1, 2] },
    data: rows(2, 4),
    calls: { echo: 2 },
  },
  "an outer tool cannot be wired": {
    body: "with echo as t\n o <- i.list[] as x { t.v <- x }",
    refused: /loop|scope/i,
  },
  "nor can the output": { body: "o.a <- i.list[] as x { o.b <- x }", refused: /loop|scope/i },
  "the element is unknown outside": {
    body: "o.a <- i.list[] as item { .v <- item }\n o.b <- item",
    refused: /item/,
  },
});

const memoized = (list, calls) => ({
  body: perItem("echo as t memoize"),
  input: { list },
  data: rows(...list),
  calls: { echo: calls },
});

describeCases("memoize", {
  "without it, equal inputs are separate calls": {
    ...memoized([1, 1], 2),
    body: perItem("echo as t"),
  },
  "equal inputs share a call in flight": memoized([1, 2, 1, 2], 2),
  "key order does not matter, at any depth": memoized(
    [
      { a: 1, b: [{ c: 1, d: 2 }] },
      { b: [{ d: 2, c: 1 }], a: 1 },
    ],
    1,
  ),
  "list order does": memoized(
    [
      [1, 2],
      [2, 1],
    ],
    2,
  ),
  "types are told apart": memoized([1, "1", true, "true", null, "null", undefined, [], {}], 9),
  "punctuation cannot forge a key": memoized(
    [["a,s:b"], ["a", "b"], ['a","b'], { "a:1,b": 2 }, { a: 1, b: 2 }],
    5,
  ),
  "numbers that JSON cannot write": memoized([NaN, Infinity, -Infinity, null], 4),
  "dates go by their time": memoized(
    [new Date(0), new Date(1), new Date(0), new Date(0).toISOString()],
    3,
  ),
  "maps and sets are not confused": memoized(
    [new Map([[1, 1]]), new Map([[1, 2]]), new Set([1]), new Set([2])],
    4,
  ),
  "a failure is shared too": {
    body: perItem("fail as t memoize", ".v <- t.v catch 0"),
    input: { list: [1, 1] },
    data: rows(0, 0),
    calls: { fail: 1 },
  },
  "a finished call serves a later element": {
    body: "o <- i.list[] as x { with slow as s  with echo as t memoize  s.turns <- x  t.v <- s.turns > 0  .v <- t.v }",
    input: { list: [1, 5] },
    data: rows(true, true),
    calls: { slow: 2, echo: 1 },
  },
  "an inner handle has one cache for all outer elements": {
    body: "o <- i.list[] as row { .v <- row[] as x { with echo as t memoize  t.v <- x  .v <- t.v } }",
    input: { list: [[1], [1]] },
    data: rows(rows(1), rows(1)),
    calls: { echo: 1 },
  },
  "two handles have two caches": {
    body: perItem("echo as t memoize", "with echo as u memoize  u.v <- x  .v <- t.v + u.v"),
    input: { list: [1, 1] },
    data: rows(2, 2),
    calls: { echo: 2 },
  },
});
