import { describeCases, perItem } from "../support/cases.js";

const api = `
  tool api from echo { with context  .h.auth <- context.token  .m = GET }
  tool api.add from api { .m = POST  .h.kind = "json" }`;
const context = { token: "k" };

describeCases("tool blocks: layers", {
  "the body is optional": {
    blocks: "tool a from echo\ntool b from a",
    body: "with b\n b.v = 1\n o <- b",
    data: { v: 1 },
  },
  "a block cannot have its function's name": {
    text: "tool echo from echo",
    refused: /Circular dependency/,
  },
  "parent, child and bridge merge by path": {
    blocks: api,
    body: "with api.add as t\n t.h.id = 7\n o <- t",
    context,
    data: { h: { auth: "k", kind: "json", id: 7 }, m: "POST" },
  },
  "a child leaves its parent alone": {
    blocks: api,
    body: "with api.add as child\n with api as base\n o.a <- child.m\n o.b <- base",
    context,
    data: { a: "POST", b: { h: { auth: "k" }, m: "GET" } },
  },
  "an overridden wire is never evaluated": {
    blocks: "tool t from echo { with fail as f  .v <- f.v }",
    body: "with t\n t.v = 1\n o <- t",
    data: { v: 1 },
    calls: { echo: 1 },
  },
  "a later layer replaces even with null": {
    blocks: "tool t from echo { .v = 1 }",
    body: "with t\n t.v <- null\n o <- t",
    data: { v: null },
  },
  "a later wire in one block replaces the earlier": {
    blocks: "tool t from echo { .v = 1 .v = 2 }",
    body: "with t\n o <- t",
    data: { v: 2 },
  },
  "a bridge's wires fall back on each other, not on the block's": {
    blocks: "tool t from echo { .v = 1 }",
    body: "with t\n t.v <- i.no\n t.v = 3\n o <- t",
    data: { v: 3 },
  },
  "a whole-object wire overrides only the keys it has": {
    blocks: "tool t from echo { .a = 1 .b = 2 }",
    body: "with t\n t <- i\n o <- t",
    input: { b: 3, c: 4 },
    data: { a: 1, b: 3, c: 4 },
  },
  "so does one to a nested object": {
    blocks: api,
    body: "with api as t\n t.h <- i\n o <- t.h",
    input: { id: 7 },
    context,
    data: { auth: "k", id: 7 },
  },
  "so does a child's spread": {
    blocks: 'tool a from echo { .x = 1 .y = 2 }\ntool b from a { ... <- {"y": 3} }',
    body: "with b\n o <- b",
    data: { x: 1, y: 3 },
  },
  "a deeper wire refines an earlier layer's object": {
    blocks: 'tool t from echo { .h = {"a": 1} }',
    body: "with t\n t.h.b = 2\n o <- t",
    data: { h: { a: 1, b: 2 } },
  },
  "a passthrough bridge keeps the block's wires": {
    text: "tool t from echo { .a = 1 }\nbridge Query.q with t",
    input: { b: 2 },
    data: { a: 1, b: 2 },
  },
  "each layer has its own names": {
    blocks: "tool a from echo { alias n <- 1  .x <- n }\ntool b from a { alias n <- 2  .y <- n }",
    body: "with b\n alias n <- 3\n b.z <- n\n o <- b",
    data: { x: 1, y: 2, z: 3 },
  },
  "the body takes every kind of expression": {
    blocks: `const ids = [1, 2]
      tool t from echo {
        with const as c  with context as ctx  with std.str.toUpperCase as up
        alias token <- up:ctx.token
        .h { .auth <- "Bearer {token}"  .n <- c.ids.length > 1 ? "many" : "one" }
        .rows <- c.ids[] as id { .id <- id * 2 }
      }`,
    body: "with t\n o <- t",
    context,
    data: { h: { auth: "Bearer K", n: "many" }, rows: [{ id: 2 }, { id: 4 }] },
  },
  "a block cannot declare the input": { text: "tool t from echo { with input }", refused: /input/ },
  "a block cannot extend a define": { text: "tool t from d\ndefine d { }", refused: /define/ },
  "a base may have a version": {
    blocks: "tool t from std.str.trim@1.5",
    body: 'with t\n o <- t:" a"',
    data: "a",
  },
  "a block cannot see the bridge's handles": {
    blocks: "tool t from echo { .v <- i.v }",
    body: "with t\n o <- t",
    refused: /\bi\b/,
  },
});

const login = `
  tool api from echo { with slow as login  login.token = "k"  .auth <- login.token }
  tool api.users from api
  tool api.posts from api`;

describeCases("tool blocks: their own tools", {
  "run once for all elements": {
    blocks: login,
    body: perItem("api as t", ".v <- t.auth"),
    input: { list: [1, 2] },
    data: [{ v: "k" }, { v: "k" }],
    calls: { slow: 1, echo: 2 },
  },
  "run once for all handles, pipes and children": {
    blocks: login,
    body: 'with api.users\n with api.posts\n alias piped <- posts:1\n o.v <- "{users.auth}{posts.auth}{piped.auth}"',
    data: { v: "kkk" },
    calls: { slow: 1, echo: 3 },
  },
  "do not run for an empty list": {
    blocks: login,
    body: perItem("api as t"),
    input: { list: [] },
    data: [],
    calls: {},
  },
});

describeCases("tool blocks: on error", {
  "is inherited, and covers pipes": {
    blocks: 'tool a from fail { on error = { "v": 0 } }\ntool b from a { }',
    body: "with b\n o.a <- b.v\n o.b <- b:i",
    data: { a: 0, b: { v: 0 } },
    calls: { fail: 2 },
  },
  "a child's replaces its parent's": {
    blocks: "tool a from fail { on error = 1 }\ntool b from a { on error = 2 }",
    body: "with b\n o.a <- b",
    data: { a: 2 },
  },
  "comes before catch": {
    blocks: "tool a from fail { on error = null }",
    body: "with a\n o.a <- a catch 1",
    data: { a: null },
  },
  "takes an expression": {
    blocks: "tool a from fail { with context  on error <- context.token }",
    body: "with a\n o.a <- a",
    context,
    data: { a: "k" },
  },
  "calls its tool only on failure": {
    blocks: "tool a from picky { with echo as spare  spare.v = 0  on error <- spare }",
    body: perItem("a as t"),
    input: { list: [1] },
    data: [{ v: 1 }],
    calls: { picky: 1 },
  },
  "applies element by element": {
    blocks: "tool a from picky { with echo as spare  spare.v = 0  on error <- spare }",
    body: perItem("a as t"),
    input: { list: ["bad", 1, "bad"] },
    data: [{ v: 0 }, { v: 1 }, { v: 0 }],
    calls: { picky: 3, echo: 1 },
  },
  "may fail itself": {
    blocks: 'tool a from fail { on error <- null ?? throw "worse" }',
    body: "with a\n o.a <- a",
    error: /worse/,
  },
  "does not cover a failed input": {
    blocks: "tool a from echo { on error = 0 }",
    body: "with a\n a.v <- i.no.v\n o.a <- a",
    error: /Cannot read/,
    calls: {},
  },
  "does not cover the block's own tools": {
    blocks: "tool a from echo { with fail as f  .v <- f.v  on error = 0 }",
    body: "with a\n o.a <- a",
    error: /boom/,
  },
  "does not cover a missing function": {
    blocks: "tool a from absent { on error = 0 }",
    body: "with a\n o.a <- a",
    error: /No tool found for "absent"/,
  },
  "satisfies force": {
    blocks: "tool a from fail { on error = 0 }",
    body: "with a\n force a\n o.a = 1",
    data: { a: 1 },
    calls: { fail: 1 },
  },
  "belongs in a tool block": { body: "on error = 1", refused: /tool/ },
});

const service = 'tool service from guarded { .host = "ours" }';
const hostile = { host: "theirs", q: 1 };
const withService = (wires, rest) => ({
  blocks: service,
  body: `with service as t\n ${wires}\n o <- t`,
  ...rest,
});

describeCases("protectedInputs", {
  "refuses a whole-object wire": withService("t <- i", {
    input: hostile,
    error: /host/,
    calls: {},
  }),
  "refuses a spread": withService("t { ... <- i }", { input: hostile, error: /host/, calls: {} }),
  "refuses a key that the block does not set": withService("t <- i", {
    input: { headers: {} },
    error: /headers/,
    calls: {},
  }),
  "refuses a passthrough": {
    text: `${service}\nbridge Query.q with service`,
    input: hostile,
    error: /host/,
    calls: {},
  },
  "refuses in a pipe": {
    blocks: service,
    body: "with service as t\n t <- i\n o <- t:1",
    input: hostile,
    error: /host/,
    calls: {},
  },
  "refuses in a define": {
    text: `${service}\ndefine d { with service as t  with input as i  with output as o  t <- i  o <- t }\nbridge Query.q with d`,
    input: hostile,
    error: /host/,
    calls: {},
  },
  "is not hidden by on error": {
    text: `${service}\ntool safe from service { on error = 0 }\nbridge Query.q with safe`,
    input: hostile,
    error: /host/,
  },
  "lets other keys through": withService("t <- i", {
    input: { q: { host: 1 } },
    data: { host: "ours", q: { host: 1 } },
  }),
  "allows a wire by name": withService("t.host <- i.host\n t.headers <- i", {
    input: hostile,
    data: { host: "theirs", headers: hostile },
  }),
  "allows a tool block's own spread": {
    blocks: `${service}\ntool local from service { with context  ... <- context }`,
    body: "with local\n o <- local",
    context: { host: "local" },
    data: { host: "local" },
  },
  "applies without a tool block too": {
    body: "with guarded as t\n t <- i\n o <- t",
    input: hostile,
    error: /"host" is a protected input/,
  },
});
