import { describeCases } from "../support/cases.js";

describeCases("pipes", {
  "each is a call of its own, with the handle's wires": {
    body: "with echo as t\n t.k = 1\n o.a <- t:2\n o.b <- t.v:3\n o.c <- t",
    data: { a: { k: 1, in: 2 }, b: { k: 1, v: 3 }, c: { k: 1 } },
    calls: { echo: 3 },
  },
  "equal pipes are still two calls": {
    body: "with echo as t\n o.a <- t:1\n o.b <- t:1",
    data: { a: { in: 1 }, b: { in: 1 } },
    calls: { echo: 2 },
  },
  "unless the handle is memoized": {
    body: "with echo as t memoize\n o.a <- t:1\n o.b <- t:1",
    data: { a: { in: 1 }, b: { in: 1 } },
    calls: { echo: 1 },
  },
  "another handle's wires stay out": {
    body: "with echo as a\n with echo as b\n b.k = 1\n o <- a:2",
    data: { in: 2 },
  },
  "the handle's wires are evaluated once": {
    body: "with echo as t\n with quick as q\n t.k <- q:1\n alias a <- t:2\n alias b <- t:3\n o.v <- a.k.in + b.k.in",
    data: { v: 2 },
    calls: { echo: 2, quick: 1 },
  },
  "the source replaces a wire to the same field": {
    body: "with echo as t\n with fail as f\n t.in <- f.v\n o <- t:2",
    data: { in: 2 },
    calls: { echo: 1 },
  },
  "a tool block's wires come along": {
    blocks: "tool t from echo { .h.a = 1 }",
    body: "with t\n o <- t.h.b:2",
    data: { h: { a: 1, b: 2 } },
  },
  "a chain runs right to left": {
    body: "with echo as t\n o <- t.outer:t.inner:1",
    data: { outer: { inner: 1 } },
    calls: { echo: 2 },
  },
  "a pipe binds tighter than arithmetic": {
    body: 'with std.str.length as len\n o.a <- len:"abc" * 2 + len:"a"',
    data: { a: 7 },
  },
  "and than a gate": {
    body: 'with std.str.toUpperCase as up\n o.a <- up:i.no ?? "x"\n o.b <- up:(i.no ?? "x")',
    data: { a: "x", b: "X" },
  },
  "the source may be JSON": { body: "with echo as t\n o <- t:[1, 2]", data: { in: [1, 2] } },
  "a null source is still passed": {
    body: "with echo as t\n o <- t:null",
    data: { in: null },
    calls: { echo: 1 },
  },
  "a failed source stops the call": {
    body: "with echo as t\n o <- t:i.no.x",
    error: /Cannot read/,
    calls: {},
  },
  "a failed call fails the wire": { body: "with fail as t\n o.a <- t.v:1", error: /boom/ },
  "with ?. it gives undefined": {
    body: 'with fail as t\n o.a <- t?.v:1 ?? "none"',
    data: { a: "none" },
    calls: { fail: 1 },
  },
  "a pipe in a skipped fallback does not run": {
    body: "with fail as t\n o.a <- 1 ?? t:2",
    data: { a: 1 },
    calls: {},
  },
  "a tool's field before a spaced colon is a branch": {
    body: "with echo as t\n t.v = 1\n o.a <- true ? t.v : 2",
    data: { a: 1 },
  },
  "an alias before a tight colon is a branch": {
    body: "alias n <- 1\n o.a <- true ? n:2",
    data: { a: 1 },
  },
  "a space may follow the colon": { body: "with echo as t\n o <- t: 1", data: { in: 1 } },
  "but not precede it": { body: "with echo as t\n o <- t :1", refused: /:/ },
  "input cannot be piped into": { body: "o.a <- i:1", refused: /pipe|tool|:/ },
  "nor can an undeclared handle": { body: "o.a <- upper:i.s", refused: /upper/ },
});
