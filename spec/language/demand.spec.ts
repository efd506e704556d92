import { describeCases } from "../support/cases.js";

const sources = `with echo as e  with quick as q  with cheap as c  with dear as d  with fail as f
  e.v = "echo"  q.v = "quick"  c.v = "cheap"  d.v = "dear"\n`;

describeCases("several wires to one target", {
  "input comes before a tool, and 0 is a value": {
    body: `${sources} o.a <- e.v\n o.a <- i.v`,
    input: { v: 0 },
    data: { a: 0 },
    calls: {},
  },
  "a constant comes before a tool": {
    body: `${sources} o.a <- e.v\n o.a = 1`,
    data: { a: 1 },
    calls: {},
  },
  "null gives way": {
    body: `${sources} o.a <- e.v\n o.a <- i.v`,
    input: { v: null },
    data: { a: "echo" },
    calls: { echo: 1 },
  },
  "sync comes before async": {
    body: `${sources} o.a <- e.v\n o.a <- q.v`,
    data: { a: "quick" },
    calls: { quick: 1 },
  },
  "a low cost comes before sync": {
    body: `${sources} o.a <- q.v\n o.a <- c.v`,
    data: { a: "cheap" },
    calls: { cheap: 1 },
  },
  "a high cost comes last": {
    body: `${sources} o.a <- d.v\n o.a <- e.v`,
    data: { a: "echo" },
    calls: { echo: 1 },
  },
  "a tool block costs what its function costs": {
    blocks: 'tool local from quick { .v = "local" }',
    body: `${sources} with local\n o.a <- e.v\n o.a <- local.v`,
    data: { a: "local" },
  },
  "an alias costs what its source costs": {
    body: `${sources} alias r <- e.v\n o.a <- r\n o.a <- q.v`,
    data: { a: "quick" },
  },
  "a pipe costs what its tool costs": {
    body: `${sources} o.a <- e:1\n o.a = 2`,
    data: { a: 2 },
    calls: {},
  },
  "only the first source counts": {
    body: `${sources} o.a <- q.v\n o.a <- i.v ?? d.v`,
    data: { a: "dear" },
    calls: { dear: 1 },
  },
  "ties go in written order": { body: "o.a = 1\n o.a = 2", data: { a: 1 } },
  "a failure gives way": {
    body: `${sources} o.a <- f.v\n o.a <- e.v`,
    data: { a: "echo" },
    calls: { fail: 1, echo: 1 },
  },
  "the last failure stands": {
    body: 'o.a <- i.v ?? throw "one"\n o.a <- i.v ?? throw "two"',
    error: /two/,
  },
  "a failure stands over a later null": {
    body: `${sources} o.a <- f.v\n o.a <- d.missing`,
    error: /boom/,
  },
  "nothing but nulls": { body: "o.a <- null\n o.a <- null", data: { a: null } },
  "to a tool's input": {
    body: "with echo as t\n t.v <- i.v\n t.v = 1\n t.v = 2\n o <- t",
    data: { v: 1 },
  },
  "to the whole output": {
    body: "o <- i.no\n o <- i.a\n o <- i.b",
    input: { a: { x: 1 }, b: { y: 2 } },
    data: { x: 1 },
  },
  "in a loop, per element": {
    body: `${sources} o <- i.list[] as x { .v <- e.v .v <- x }`,
    input: { list: [1, null] },
    data: [{ v: 1 }, { v: "echo" }],
  },
});

describeCases("demand", {
  "a handle runs once": {
    body: "with echo as t\n t.a = 1\n t.b = 2\n o.a <- t.a\n o.b <- t.b",
    data: { a: 1, b: 2 },
    calls: { echo: 1 },
  },
  "a wired handle that nothing reads does not run": {
    body: `${sources} f.v <- e.v\n o.a = 1`,
    data: { a: 1 },
    calls: {},
  },
  "an unrequested field calls nothing": {
    body: `${sources} o.a <- e.v\n o.b <- f.v`,
    fields: ["a"],
    data: { a: "echo" },
    calls: { echo: 1 },
  },
  "a tool gets all its inputs, whichever field is read": {
    body: `${sources} e.w <- q.v\n o.a <- e.v`,
    data: { a: "echo" },
    calls: { echo: 1, quick: 1 },
  },
});

describeCases("force", {
  "runs a tool whatever is requested": {
    body: `${sources} force e\n o.a = 1`,
    fields: ["a"],
    data: { a: 1 },
    calls: { echo: 1 },
  },
  "shares its call with readers": {
    body: `${sources} force e\n o.a <- e.v`,
    data: { a: "echo" },
    calls: { echo: 1 },
  },
  "runs what the tool needs": {
    body: `${sources} e.w <- d.v\n force e\n o.a = 1`,
    data: { a: 1 },
    calls: { echo: 1, dear: 1 },
  },
  "a failure fails the operation": { body: `${sources} force f\n o.a = 1`, error: /boom/ },
  "even if its readers catch it": {
    body: `${sources} force f\n o.a <- f.v catch 1`,
    error: /boom/,
    calls: { fail: 1 },
  },
  "catch null forgives it": {
    body: `${sources} force f catch null\n o.a = 1`,
    data: { a: 1 },
    calls: { fail: 1 },
  },
  "but not for its readers": {
    body: `${sources} force f catch null\n o.a <- f.v`,
    error: /boom/,
    calls: { fail: 1 },
  },
  "catch null does not take a panic": {
    body: 'alias rule <- i.v ?? panic "halt"\n force rule catch null\n o.a = 1',
    error: /halt/,
  },
  "a rule that fails at once stops every call": {
    body: `${sources} o.a <- e.v\n alias ok <- i.age >= 18 || throw "too young"\n force ok\n force d`,
    input: { age: 3 },
    error: /too young/,
    calls: {},
  },
  "a define": {
    blocks: "define note { with echo as t  with output as o  o.v <- t.v }",
    body: "with note\n force note\n o.a = 1",
    data: { a: 1 },
    calls: { echo: 1 },
  },
  "inside a define": {
    blocks: "define note { with echo as t  with output as o  force t  o.v = 1 }",
    body: "with note\n o.a <- note.v",
    data: { a: 1 },
    calls: { echo: 1 },
  },
  "inside a loop, once per element": {
    body: "o <- i.list[] as x { with echo as t  t.v <- x  force t  .v <- x }",
    input: { list: [1, 2] },
    data: [{ v: 1 }, { v: 2 }],
    calls: { echo: 2 },
  },
  "an undeclared handle": { body: "force audit", refused: /audit/ },
});

const cycle = /Circular dependency detected/;

describeCases("cycles", {
  "between tools that nothing reads, with the path": {
    body: "with echo as hen\n with echo as egg\n hen.v <- egg.v\n egg.v <- hen.v\n o.x = 1",
    refused: /Circular dependency detected.*(hen.*egg.*hen|egg.*hen.*egg)/s,
  },
  "a tool that feeds itself": { body: "with echo as t\n t.a <- t.b", refused: cycle },
  "through a fallback": { body: "with echo as t\n t.a <- 1 ?? t.b", refused: cycle },
  "between aliases": { body: "alias a <- b\n alias b <- a", refused: cycle },
  "between output fields": { body: "o.a <- o.b\n o.b <- o.a", refused: cycle },
  "a field that reads its own object": { body: "o.a.b <- o.a", refused: cycle },
  "through a loop": { body: "with echo as t\n t.v <- i.list[] as x { .v <- t.v }", refused: cycle },
  "through a pipe's own wires": { body: "with echo as t\n t.k <- t:1\n o.a <- t", refused: cycle },
  "in tool inheritance": { text: "tool a from b\ntool b from a", refused: cycle },
  "between tool blocks": {
    text: "tool a from echo { with b .v <- b.v }\ntool b from echo { with a .v <- a.v }",
    refused: cycle,
  },
  "a define that uses itself": {
    text: "define d { with d as again  with output as o  o.v <- again.v }",
    refused: cycle,
  },
  "two defines that use each other": {
    text: "define a { with b }\ndefine b { with a }",
    refused: cycle,
  },
});
