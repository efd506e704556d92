import { describeCases, perItem } from "../support/cases.js";

const rows = (...values) => values.map((v) => ({ v }));
const over = (list, statements, rest) => ({
  body: `o <- i.list[] as x {\n ${statements}\n}`,
  input: { list },
  ...rest,
});

describeCases("guards: forms", {
  "?? continue": over([1, null, 0], ".v <- x ?? continue", { data: rows(1, 0) }),
  "|| continue": over([1, null, 0], ".v <- x || continue", { data: rows(1) }),
  "?? break": over([1, null, 2], ".v <- x ?? break", { data: rows(1) }),
  "a break at the first element": over([0, 1], ".v <- x || break", { data: [] }),
  "as a branch": over([1, 2, 3, 4], ".v <- x == 1 ? continue : x > 3 ? break : x", {
    data: rows(2, 3),
  }),
  "continue 1 is continue": over([null, 1], ".v <- x ?? continue 1", { data: rows(1) }),
  "in an alias that nothing reads": over([1, 2], "alias even <- x % 2 == 0 || continue\n .v <- x", {
    data: rows(2),
  }),
  "in an alias of the older spelling": over([null, 2], "alias x ?? continue as n\n .v <- n", {
    data: rows(2),
  }),
  "in a scope block": over([null, 1], ".a { .v <- x ?? continue }", { data: [{ a: { v: 1 } }] }),
  "in a spread": over([null, { v: 1 }], "... <- x ?? continue", { data: rows(1) }),
  "in a tool's input": over([null, 1], "with echo as t\n t.v <- x ?? continue\n .v <- t.v", {
    data: rows(1),
    calls: { echo: 1 },
  }),
  "catch does not take it": over([null, 1], ".v <- x ?? continue catch 0", { data: rows(1) }),
  "nor does a safe read": over([null, { v: 1 }], "alias r <- x ?? continue\n .v <- r?.v", {
    data: rows(1),
  }),
  "the first guard in written order decides": over(
    [{}, { a: 1, b: 1 }],
    ".a <- x.a ?? continue\n .b <- x.b ?? break",
    { data: [{ a: 1, b: 1 }] },
  ),
  "continue outside a loop": { body: "o.a <- i.v ?? continue", refused: /continue/ },
  "break in a loop's source": { body: "o <- (i.v ?? break)[] as x { }", refused: /break/ },
  "more levels than there are loops": over([], ".v <- x ?? break 2", { refused: /break 2|loop/ }),
  "zero levels": over([], ".v <- x ?? continue 0", { refused: /continue|level|loop/ }),
});

describeCases("guards: missing data and failures", {
  "a null element is dropped": over(
    [null, {}, { id: 1, n: 2 }],
    ".n <- x.n\n .id <- x.id ?? continue",
    { data: [{ id: 1, n: 2 }] },
  ),
  "a path on the left is forgiving": over([{}, 5, { a: { b: 1 } }], ".v <- x.a.b ?? continue", {
    data: rows(1),
  }),
  "all along a chain of gates": over([{}, { c: { d: 1 } }], ".v <- x.a.b ?? x.c.d || continue", {
    data: rows(1),
  }),
  "a tool's failure is not missing data": {
    body: perItem("picky as t", ".v <- t.v ?? continue"),
    input: { list: [1, "bad"] },
    error: /boom/,
  },
  "catch continue takes it": {
    body: perItem("picky as t", ".v <- t.v catch continue"),
    input: { list: [1, "bad", 3] },
    data: rows(1, 3),
  },
  "catch break takes it": {
    body: perItem("picky as t", ".v <- t.v catch break"),
    input: { list: [1, "bad", 3] },
    data: rows(1),
  },
  "under catch continue a path fails as usual": over(
    [{}, { a: {} }, { a: { b: 1 } }],
    ".v <- x.a.b catch continue",
    { data: rows(undefined, 1) },
  ),
  "a dropped element's failures are discarded": {
    body: perItem("slow as t", '.w <- x ?? throw "no"\n .v <- t.v ?? continue'),
    input: { list: [null, 1] },
    data: [{ v: 1, w: 1 }],
  },
  "a failed guard does not outrank one that drops": over(
    [null],
    '.a <- x ? x : throw "no" ?? continue\n .b <- x ?? continue',
    { data: [] },
  ),
  "failures after a break are discarded": {
    body: perItem("picky as t", ".v <- t.v ?? break"),
    input: { list: [1, null, "bad"] },
    data: rows(1),
  },
  "failures before it are not": {
    body: perItem("picky as t", ".v <- t.v ?? break"),
    input: { list: ["bad", null] },
    error: /boom/,
  },
});

describeCases("guards: demand", {
  "the rows do not depend on the selection": over(
    [{ n: 1 }, { id: 1, n: 2 }],
    ".id <- x.id ?? continue\n .n <- x.n",
    { fields: ["n"], data: [{ n: 2 }] },
  ),
  "even if the guard needs a call": {
    body: perItem("echo as t", ".v <- t.v ?? continue\n .n = 1"),
    input: { list: [null, 1] },
    fields: ["n"],
    data: [{ n: 1 }],
    calls: { echo: 2 },
  },
  "a guard's call is shared with its field": over([1], "with echo as t\n .v <- t:x ?? continue", {
    data: rows({ in: 1 }),
    calls: { echo: 1 },
  }),
  "an unrequested loop runs no guards": {
    body: "with fail as f\n o.a <- i.list[] as x { .v <- f.v ?? continue }\n o.b = 1",
    input: { list: [1] },
    fields: ["b"],
    data: { b: 1 },
    calls: {},
  },
  "a dropped element makes no calls": {
    body: perItem("echo as t", ".v <- t.v\n .x <- x ?? continue"),
    input: { list: [1, null] },
    data: [{ v: 1, x: 1 }],
    calls: { echo: 1 },
  },
  "not even for an earlier guard": {
    body: perItem("echo as t", ".v <- t.v ?? continue\n .x <- x ?? continue"),
    input: { list: [null] },
    data: [],
    calls: {},
  },
  "nor a forced one": {
    body: perItem("echo as t", "force t\n .x <- x ?? continue"),
    input: { list: [null] },
    data: [],
    calls: {},
  },
  "nor does any element after a break": {
    body: perItem("echo as t", ".v <- t.v\n .x <- x ?? break"),
    input: { list: [1, null, ...Array(5000).fill(2)] },
    data: [{ v: 1, x: 1 }],
    calls: { echo: 1 },
  },
  "break follows list order, not finishing order": over(
    [{ v: 1, turns: 9 }, { turns: 6 }, { v: 3, turns: 3 }, { turns: 1 }],
    "with slow as t\n t <- x\n .v <- t.v ?? break",
    { data: rows(1) },
  ),
});

const shelves = [
  { id: "a", items: [{ n: 1 }] },
  { id: "b", items: [{ n: 2 }, {}, { n: 3 }] },
  { id: "c", items: [{ n: 4 }] },
];
const [a, b, c] = shelves;
const nested = (wire, rest) =>
  over(shelves, `.id <- x.id\n .items <- x.items[] as y { with slow as t  t <- y  ${wire} }`, rest);

for (const [source, handle] of [
  ["the element", "y"],
  ["a call", "t"],
]) {
  const guard = (signal) => `.n <- ${handle}.n ?? ${signal}`;
  describeCases(`guards in nested loops, on ${source}`, {
    continue: nested(guard("continue"), { data: [a, { ...b, items: [{ n: 2 }, { n: 3 }] }, c] }),
    break: nested(guard("break"), { data: [a, { ...b, items: [{ n: 2 }] }, c] }),
    "continue 2": nested(guard("continue 2"), { data: [a, c] }),
    "break 2": nested(guard("break 2"), { data: [a] }),
    "continue 2 when the inner list is not requested": nested(guard("continue 2"), {
      fields: ["id"],
      data: [{ id: "a" }, { id: "c" }],
    }),
    "an earlier break hides a later continue 2": nested(
      `.n <- ${handle}.n == 3 ? continue 2 : (${handle}.n ?? break)`,
      {
        data: [a, { ...b, items: [{ n: 2 }] }, c],
      },
    ),
  });
}

describeCases("guards in three loops", {
  "continue 3": over(
    [[[1]], [[2], [null]]],
    ".v <- x[] as y { .v <- y[] as z { .v <- z ?? continue 3 } }",
    { data: rows(rows(rows(1))) },
  ),
  "break 2 ends only the middle list": over(
    [[[1], [null], [2]], [[3]]],
    ".v <- x[] as y { .v <- y[] as z { .v <- z ?? break 2 } }",
    {
      data: rows(rows(rows(1)), rows(rows(3))),
    },
  ),
});

describeCases("guards: deciding before a call", {
  "a guard that calls only to keep its element goes before one that must call": over(
    [{ id: 1, skip: true }, { id: 2 }],
    "with echo as a\n with quick as b\n a.v <- x.id\n .a <- a.v ?? continue\n .b <- x.skip ? continue : b.v:x.id",
    { data: [{ a: 2, b: { v: 2 } }], calls: { echo: 1, quick: 1 } },
  ),
  "so does one that can exit both before and after a call": over(
    [{ skip: true }],
    "with echo as a\n with echo as b\n .a <- a.v ?? break\n .b <- x.skip ? continue : (b.v ?? continue)",
    { data: [], calls: {} },
  ),
  "so does an inner loop whose continue 2 needs no call": over(
    [
      { id: 1, parts: [1, null] },
      { id: 2, parts: [] },
    ],
    `with echo as a\n a.v <- x.id\n .a <- a.v ?? continue
     .b <- x.parts[] as part { with quick as b  .r <- b:part  .p <- part ?? continue 2 }`,
    { data: [{ a: 2, b: [] }], calls: { echo: 1 } },
  ),
});

describeCases("forces inside loops", {
  "a failed force is discarded with an element that a later guard drops": over(
    [1],
    `with echo as e
     .a <- i.list[] as y { with fail as f  force f  .k <- y ?? continue 2 }
     .g <- e.missing ?? continue`,
    { data: [] },
  ),
  "or that a later element of its own loop drops": over(
    [["bad", null]],
    ".a <- x[] as y { with picky as t  t.v <- y  force t  .v <- t.v ?? continue 2 }",
    { data: [] },
  ),
  "but it stands if no element does": over(
    [["bad", 1]],
    ".a <- x[] as y { with picky as t  t.v <- y  force t  .v <- t.v ?? continue 2 }",
    { error: /boom/ },
  ),
  "an unrequested loop whose forces all have catch null cannot fail the answer": {
    body: "o.z = 1\n o.r <- i.list[] as x { with echo as e  force e catch null }",
    input: { list: 1 },
    fields: ["z"],
    data: { z: 1 },
  },
  "and its forces still run": {
    body: "o.z = 1\n o.r <- i.list[] as x { with echo as e  force e catch null }",
    input: { list: [1, 2] },
    fields: ["z"],
    data: { z: 1 },
    calls: { echo: 2 },
  },
});

describeCases("guards that fail", {
  "one that no field shows is not hidden by one that a field does": over(
    [{}],
    "with fail as f\n alias ok <- f.v ?? continue\n .k <- x.n.m ? 1 : continue",
    { error: /boom/ },
  ),
});

describeCases(
  "the guard that decides does not depend on the selection",
  Object.fromEntries(
    [["id"], ["id", "a"]].map((fields) => [
      fields.join(", "),
      over(
        [
          { id: 1, parts: [null] },
          { id: 2, parts: [], ok: 1 },
        ],
        `.id <- x.id
         .a <- x.parts[] as part { with echo as e  .k <- part ?? break 2  .t <- e.v }
         .g <- x.ok ?? continue`,
        { fields, data: [fields.length > 1 ? { id: 2, a: [] } : { id: 2 }] },
      ),
    ]),
  ),
);
