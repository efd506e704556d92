import { describeCases } from "../support/cases.js";

const define = (name, body) =>
  `define ${name} {\n with input as i\n with output as o\n ${body}\n}\n`;
const lookup = define(
  "d",
  "with echo as t\n with fail as f\n t.v <- i.v\n o.a <- t.v\n o.b <- i.v + 1\n o.c <- f.v",
);
const double = define("double", "o <- i.in * 2");

describeCases("defines", {
  "only the outputs that are read are evaluated": {
    blocks: lookup,
    body: "with d\n d.v = 1\n o.a <- d.a\n o.b <- d.b\n o.c <- d.a",
    data: { a: 1, b: 2, c: 1 },
    calls: { echo: 1 },
  },
  "reading the handle whole demands every output": {
    blocks: lookup,
    body: "with d\n o <- d",
    error: /boom/,
  },
  "a selection looks through the handle": {
    blocks: lookup,
    body: "with d\n d.v = 1\n o.r <- d",
    fields: ["r.b"],
    data: { r: { b: 2 } },
    calls: {},
  },
  "and through a passthrough": {
    text: `${lookup}bridge Query.q with d`,
    input: { v: 1 },
    fields: ["b"],
    data: { b: 2 },
    calls: {},
  },
  "an alias of the handle stays lazy": {
    blocks: lookup,
    body: "with d\n d.v = 1\n alias d as r\n o.b <- r.b",
    data: { b: 2 },
    calls: {},
  },
  "an unread input is not evaluated": {
    blocks: define("d", "o.a <- i.a"),
    body: "with d\n with fail as f\n d.a = 1\n d.b <- f.v\n o <- d",
    data: { a: 1 },
    calls: {},
  },
  "nor is one in a branch that is not taken": {
    blocks: define("d", "o.a <- i.a ?? i.b"),
    body: "with d\n with fail as f\n d.a = 1\n d.b <- f.v\n o <- d",
    data: { a: 1 },
    calls: {},
  },
  "an input is evaluated once": {
    blocks: define("d", "o.v <- i.a.in + i.a.in"),
    body: "with d\n with echo as t\n d.a <- t:1\n o <- d",
    data: { v: 2 },
    calls: { echo: 1 },
  },
  "unwired inputs and outputs are undefined": {
    blocks: define("d", "o.a <- i.v ?? 1"),
    body: "with d\n o.a <- d.a\n o.b <- d.no ?? 2",
    input: { v: 9 },
    data: { a: 1, b: 2 },
  },
  "the input can be read whole": {
    blocks: define("d", "o <- i"),
    body: "with d\n d <- i\n d.b = 2\n o <- d",
    input: { a: 1 },
    data: { a: 1, b: 2 },
  },
  "each handle is a copy of its own": {
    blocks: lookup,
    body: "with d as one\n with d as two\n one.v = 1\n two.v = 2\n o.a <- one.a\n o.b <- two.a",
    data: { a: 1, b: 2 },
    calls: { echo: 2 },
  },
  "an output may feed another input of the same handle": {
    blocks: define("d", "o.a <- i.x + 1\n o.b <- i.y + 1"),
    body: "with d\n d.x = 1\n d.y <- d.a\n o.v <- d.b",
    data: { v: 3 },
  },
  "but not the input that it needs": {
    blocks: lookup,
    body: "with d\n d.v <- d.b",
    refused: /Circular dependency detected/,
  },
  "context and constants are in reach": {
    blocks: `const n = 1\n${define("d", "with context\n with const\n o.v <- context.n + const.n")}`,
    body: "with d\n o <- d",
    context: { n: 2 },
    data: { v: 3 },
  },
  "the caller's handles are not": {
    blocks: define("d", "o.v <- api.v"),
    body: "with echo as api\n with d\n o <- d",
    refused: /api/,
  },
  "several wires to one output": {
    blocks: define("d", "with fail as f\n o.v <- f.v\n o.v <- i.v"),
    body: "with d\n d.v = 1\n o <- d",
    data: { v: 1 },
    calls: {},
  },
  "piped into, twice": {
    blocks: double,
    body: "with double\n o.a <- double:double:3",
    data: { a: 12 },
  },
  "a pipe gets the handle's wires": {
    blocks: define("d", "o <- i.a + i.b"),
    body: "with d\n d.a = 1\n o.v <- d.b:2",
    data: { v: 3 },
  },
  "a safe pipe forgives a failure": {
    blocks: lookup,
    body: 'with d\n o.v <- d?.v:2 ?? "none"',
    data: { v: "none" },
  },
  "inside another define": {
    blocks: double + define("d", "with double\n o.v <- double:i.v"),
    body: "with d\n d.v = 2\n o <- d",
    data: { v: 4 },
  },
  "inside a loop": {
    blocks: lookup,
    body: "o <- i.list[] as x { with d  d.v <- x  .v <- d.a }",
    input: { list: [1, 2] },
    data: [{ v: 1 }, { v: 2 }],
    calls: { echo: 2 },
  },
  "declared outside a loop and read in it": {
    blocks: lookup,
    body: "with d\n d.v = 1\n o <- i.list[] as x { .v <- d.a + x }",
    input: { list: [1, 2] },
    data: [{ v: 2 }, { v: 3 }],
    calls: { echo: 1 },
  },
  "with a loop of its own, mapped again": {
    blocks: define("d", "o <- i.in[] as x { .v <- x ?? continue }"),
    body: "with d\n o <- d:i.list[] as row { .w <- row.v }",
    input: { list: [1, null] },
    data: [{ w: 1 }],
  },
  "a memoized handle keeps its cache across elements": {
    blocks: define("d", "with echo as t memoize\n t.v <- i.v\n o.v <- t.v"),
    body: "o <- i.list[] as x { with d  d.v <- x  .v <- d.v }",
    input: { list: [1, 2, 1] },
    data: [{ v: 1 }, { v: 2 }, { v: 1 }],
    calls: { echo: 2 },
  },
  "a pipe in a branch that is not chosen forces nothing": {
    blocks: define("d", "with echo as t\n force t\n o.v = 1"),
    body: "with d\n o.a <- true ? 1 : d:2",
    data: { a: 1 },
    calls: {},
  },
  "each pipe that runs forces its own call": {
    blocks: define("d", "with echo as t\n force t\n o = 1"),
    body: "with d\n o.a <- d:1 + d:2",
    data: { a: 2 },
    calls: { echo: 2 },
  },
  "an output that a deeper wire overrides is not evaluated": {
    blocks: define("d", "with fail as f\n o.v <- f.v\n o.w = 1"),
    body: "with d\n o <- d\n o.v = 2",
    data: { v: 2, w: 1 },
    calls: {},
  },
  "an input passed on whole stays lazy": {
    blocks: define("inner", "o.v <- i.a") + define("d", "with inner\n inner <- i\n o <- inner"),
    body: "with d\n with fail as f\n d.a = 1\n d.b <- f.v\n o <- d",
    data: { v: 1 },
    calls: {},
  },
  "continue cannot reach the caller's loop": {
    blocks: define("d", "o.v <- i.v ?? continue"),
    body: "o <- i.list[] as x { with d  .v <- d.v }",
    refused: /continue/,
  },
});
