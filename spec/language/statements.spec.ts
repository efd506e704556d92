import { describeCases } from "../support/cases.js";

const user = { u: { id: 1, name: "old", home: { city: "Bern", zip: 3000 } } };

describeCases("handles", {
  "without as, the handle is the last segment, or the full name": {
    body: 'with std.str.trim\n o.a <- trim:" a "\n o.b <- std.str.trim:" b "',
    data: { a: "a", b: "b" },
  },
  "a dotted name can be wired and read": {
    blocks: "tool api.users from echo",
    body: "with api.users\n api.users.x = 1\n users.y = 2\n o.a <- api.users.y\n o.b <- users.x",
    data: { a: 2, b: 1 },
    calls: { echo: 1 },
  },
  "built-in handles without as": {
    text: `const n = 3
      bridge Query.q {
        with input  with output  with context  with const  with parent
        output.v <- "{input.n}{context.n}{const.n}{parent.n}"
      }`,
    input: { n: 1 },
    context: { n: 2 },
    parent: { n: 4 },
    data: { v: "1234" },
  },
  "an absent context is empty": { body: "with context\n o.a <- context.x ?? 1", data: { a: 1 } },
  "a handle may be declared after its use": {
    body: "o.a <- t.v\n t.v = 1\n with echo as t",
    data: { a: 1 },
  },
  "two handles of one tool are two calls": {
    body: "with echo as a\n with echo as b\n o.a <- a\n o.b <- b",
    data: { a: {}, b: {} },
    calls: { echo: 2 },
  },
  "an undeclared source": { body: "o.a <- api.x", refused: /api/ },
  "an undeclared target": { body: "api.x = 1", refused: /api/ },
  "a handle declared twice": { body: "with echo as api\n with fail as api", refused: /api/ },
  "an alias with a handle's name": { body: "with echo as api\n alias api <- 1", refused: /api/ },
  "memoize on context": { body: "with context memoize", refused: /memoize/ },
  "memoize on a define": { blocks: "define d { }", body: "with d memoize", refused: /memoize/ },
  "a wire into input": { body: "i.x = 1", refused: /input|read/i },
  "a wire into context": { body: "with context as c\n c.x = 1", refused: /context|read/i },
  "a wire into an alias": { body: "alias a <- i\n a.x = 1", refused: /alias|read/i },
  "an index in a target": { body: "o.list[0] = 1", refused: /index/i },
  "a leading dot in a bridge's own body is the output": { body: ".a = 1", data: { a: 1 } },
});

describeCases("wires to a whole handle", {
  "supply the whole input": {
    body: "with echo as t\n t <- i.u\n o <- t",
    input: user,
    data: user.u,
  },
  "a constant": { body: 'with echo as t\n t = {"a": 1}\n o <- t', data: { a: 1 } },
  "null supplies an empty input": {
    body: "with echo as t\n t <- null\n o.a <- t",
    data: { a: {} },
  },
  "so does undefined": { body: "with echo as t\n t <- i.missing\n o.a <- t", data: { a: {} } },
  "the output may be a scalar": { body: "o <- i.u.id", input: user, data: 1 },
  "a passthrough bridge": {
    text: "bridge Query.q with echo",
    input: user,
    data: user,
    calls: { echo: 1 },
  },
  "a passthrough to a dotted name": {
    text: "bridge Query.q with std.str.trim",
    input: { in: " a " },
    data: "a",
  },
});

describeCases("scope blocks", {
  "prefix their paths": {
    body: "with echo as t\n t.a { .b { .c <- i.v } .d = 2 }\n o <- t",
    input: { v: 1 },
    data: { a: { b: { c: 1 }, d: 2 } },
  },
  "merge with each other and with plain wires": {
    body: 'o.a { .x = 1 }\n o.a.y = 2\n o.a { .z["k k"] = 3 }',
    data: { a: { x: 1, y: 2, z: { "k k": 3 } } },
  },
  "declare handles and aliases": {
    body: "o.a { with echo as t  t.v = 1  alias n <- t.v + 1  .v <- n }",
    data: { a: { v: 2 } },
  },
  "shadow outer names": {
    body: "alias n <- 1\n o.a { alias n <- 2  .v <- n }\n o.b <- n",
    data: { a: { v: 2 }, b: 1 },
  },
  "may wire an outer handle": {
    body: "with echo as t\n o.a { t.v = 1  .v <- t.v }",
    data: { a: { v: 1 } },
  },
  "keep their names to themselves": {
    body: "o.a { alias inner <- 2 }\n o.b <- inner",
    refused: /inner/,
  },
});

describeCases("spreads and refinement", {
  "a later field wins": {
    body: 'o { ... <- i.u .name = "new" }',
    input: user,
    data: { ...user.u, name: "new" },
  },
  "a later spread wins": {
    body: 'o { .name = "new" .x = 1 ... <- i.u }',
    input: user,
    data: { ...user.u, x: 1 },
  },
  "spreads are shallow": {
    body: 'o { ... <- {"a": {"x": 1}, "b": 1} ... <- {"a": {"y": 2}} }',
    data: { a: { y: 2 }, b: 1 },
  },
  "null and undefined spread nothing": {
    body: "o { .a = 1 ... <- null ... <- i.missing }",
    data: { a: 1 },
  },
  "a spread takes any expression": { body: 'o { ... <- i.no.x catch {"a": 1} }', data: { a: 1 } },
  "only an object can be spread": { body: "o { ... <- [1] }", error: /spread/ },
  "only an object can be refined": { body: "o.a <- [1]\n o.a.x = 1", error: /array/ },
  "a failed spread fails its object": {
    body: "with fail as f\n o { .a = 1 ... <- f }",
    error: /boom/,
  },
  "a field refines a whole object": {
    body: "o.u <- i.u\n o.u.extra = 1\n o.copy <- i.u",
    input: user,
    data: { u: { ...user.u, extra: 1 }, copy: user.u },
  },
  "even when it is written first": {
    body: 'o.name = "new"\n o <- i.u',
    input: user,
    data: { ...user.u, name: "new" },
  },
  "at any depth, leaving the original alone": {
    body: "o <- i.u\n o.home.zip = 1",
    input: user,
    data: { ...user.u, home: { city: "Bern", zip: 1 } },
  },
  "a deep field refines a spread": {
    body: "o { ... <- i.u .home.zip = 1 }",
    input: user,
    data: { ...user.u, home: { city: "Bern", zip: 1 } },
  },
  "a tool's result is not modified": {
    body: "with echo as t\n t.a.x = 1\n o.one <- t\n o.one.a.x = 2\n o.two <- t",
    data: { one: { a: { x: 2 } }, two: { a: { x: 1 } } },
  },
  "refining null gives the fields alone": {
    body: "o.u <- null\n o.u.a = 1",
    data: { u: { a: 1 } },
  },
});

describeCases("aliases", {
  "both spellings, each evaluated once": {
    body: "with echo as t\n alias a <- t:i.x\n alias t:i.x as b\n o.a <- a.in + a.in\n o.b <- b.in + b.in",
    input: { x: 1 },
    data: { a: 2, b: 2 },
    calls: { echo: 2 },
  },
  "the older spelling takes any expression": {
    body: "alias i.no.x + 1 catch 5 as n\n o.a <- n",
    data: { a: 5 },
  },
  "an unread alias is not evaluated": {
    body: 'with fail as f\n alias a <- f.v ?? panic "halt"\n o.a = 1',
    data: { a: 1 },
    calls: {},
  },
  "an alias may read a later one": {
    body: "alias a <- b + 1\n alias b <- 1\n o.a <- a",
    data: { a: 2 },
  },
  "an alias of a loop": {
    body: "alias rows <- i.list[] as x { .v <- x }\n alias i.list[] as x { .w <- x } as more\n o.a <- rows[-1].v\n o.b <- more.length",
    input: { list: [1, 2] },
    data: { a: 2, b: 2 },
  },
});

describeCases("reading the output", {
  "a field that is not requested": {
    body: "o.net <- i.v * 2\n o.gross <- o.net + 1",
    input: { v: 2 },
    fields: ["gross"],
    data: { gross: 5 },
  },
  "an object made of several wires": {
    body: "o.b <- o.a\n o.a.x = 1\n o.a.y = 2",
    fields: ["b"],
    data: { b: { x: 1, y: 2 } },
  },
  "a sibling in the same object": {
    body: "o.a.x = 1\n o.a.y <- o.a.x + 1",
    data: { a: { x: 1, y: 2 } },
  },
  "inside a wired value": {
    body: "o.u <- i.u\n o.city <- o.u.home.city",
    input: user,
    fields: ["city"],
    data: { city: "Bern" },
  },
  "does not repeat a pipe": {
    body: "with echo as t\n o.a <- t:1\n o.b <- o.a.in",
    data: { a: { in: 1 }, b: 1 },
    calls: { echo: 1 },
  },
  "does not repeat a loop": {
    body: "with echo as t\n o.a <- i.list[] as x { .r <- t:x }\n o.n <- o.a.length",
    input: { list: [1] },
    data: { a: [{ r: { in: 1 } }], n: 1 },
    calls: { echo: 1 },
  },
  "sees fields of a list that the selection leaves out": {
    body: "o.a <- i.list[] as x { .p <- x .q <- x + 1 }\n o.first <- o.a[0].q",
    input: { list: [1] },
    fields: ["first"],
    data: { first: 2 },
  },
});
