import { describeCases, expressionCases } from "../support/cases.js";

const rows = [{ id: 2, owner: { id: 7 }, parts: [{ n: 1 }, {}] }, { id: 1, owner: null }, null];
const input = { rows, two: rows.slice(0, 2), m: { a: 1, 404: "x" }, k: "a", n: 1, s: "abc" };
const gives = (body, data, rest = {}) => ({ body, input, data, ...rest });
const refuses = (expression, refused) => ({ body: `with echo\n o.v <- ${expression}`, refused });

describeCases("loops of scalars", {
  "give each element's value": gives("o <- i.two[] as r { . <- r.id * 10 }", [20, 10]),
  "take a constant": gives("o <- i.two[] as r { . = 0 }", [0, 0]),
  "give lists": gives("o <- i.two[] as r { . <- r.parts[] as p { . <- p.n ?? 0 } }", [
    [1, 0],
    null,
  ]),
  "hold a guard": gives("o <- i.rows[] as r { . <- r.owner.id ?? continue }", [7]),
  "are refined by fields": gives("o <- i.two[] as r { .x = 1\n . <- r.owner }", [
    { id: 7, x: 1 },
    { x: 1 },
  ]),
  "take several wires": gives("o <- i.two[] as r { . <- r.owner?.id\n . <- r.id }", [7, 1]),
  "make one batch": gives("o <- i.two[] as r { with many\n . <- many(v <- r.id).v }", [2, 1], {
    calls: { many: 1 },
  }),
  "and a lone dot is a scope block's own target": gives("o.a { . <- i.m\n .a = 2 }", {
    a: { a: 2, 404: "x" },
  }),
});

describeCases("projections", {
  ...expressionCases(
    input,
    [
      ["i.rows[].id", [2, 1, null]],
      ["i.rows[].owner.id", [7, null, null]],
      ["i.rows[].parts[].n", [[1, null], null, null]],
      ["i.rows[].parts[-1]", [{}, null, null]],
      ["i.rows[][i.k]", [null, null, null]],
      ["i.none[].id", null],
      ["i.none.deeper[].id", /reading 'deeper'/],
      ["i.none.deeper[]?.id", null],
      ["i.m[].id", /Cannot loop over an object/],
      ["echo:i.two[].id", { in: [2, 1] }],
      ["i.two[].id[] as id { . <- id + 1 }", [3, 2]],
      ["fail[].id", /boom/],
      ["fail?.rows[].id", null],
    ],
    "with echo\n with fail",
  ),
  "demand only their field": gives(
    "alias rows <- i.two[] as r { with echo\n echo.v <- r.id\n .id <- r.id\n .v <- echo.v }\n o <- rows[].id",
    [2, 1],
    { calls: {} },
  ),
  "evaluate a computed key once": gives('with echo\n o <- i.two[][echo("id").in]', [2, 1], {
    calls: { echo: 1 },
  }),
  "need a step": refuses("i.rows[] ?? 1", /list\[\]\.field/),
});

describeCases("computed steps", {
  ...expressionCases(
    { ...input, own: JSON.parse('{ "__proto__": 5 }') },
    [
      ["i.m[i.k]", 1],
      ["i.m[400 + 4]", "x"],
      ["i.rows[i.n].id", 1],
      ["i.two[0 - i.n].id", 1],
      ["i.rows[i.n / 2]", undefined],
      ["i.s[i.n]", "b"],
      ["i.m[i.none]", undefined],
      ["i.m[i.m]", undefined],
      ["i.m[true]", undefined],
      ['i.m[i.none ?? "toString"]', undefined],
      ['i.rows[i.none ?? "map"]', undefined],
      ['i.m[i.none ?? "__proto__"]', undefined],
      ['i.own[i.none ?? "__proto__"]', 5],
      ['i.m["{i.k}"]', undefined],
      ["i.none[i.k]", /of undefined \(reading 'a'\)/],
      ["i.none?.[i.k].x", undefined],
      ["fail?.[i.k]", undefined],
      ["i.m?.[fail.k]", /boom/],
    ],
    "with fail",
  ),
  "read around a failed field": gives(
    "with fail\n alias m <- { a: 1, b: fail.x }\n o <- m[i.k]",
    1,
  ),
  "are no target": { body: "o[i.k] = 1", refused: /fixed keys/ },
});

describeCases("literals with expressions", {
  ...expressionCases(input, [
    ['[i.n, i.n + 1, -i.n, "{i.k}"]', [1, 2, -1, "a"]],
    ['{ id: i.n, "a b": { null: i.n ? i.k : 0 }, }', { id: 1, "a b": { null: "a" } }],
    ["{ a: 1 }", { a: 1 }],
    ['{ "__proto__": i.n }', JSON.parse('{ "__proto__": 1 }')],
  ]),
  "are lazy field by field, in lists too": gives(
    "with echo\n with fail\n o <- { a: echo, b: fail, c: [{ d: fail, e: i.n }] }",
    { c: [{ e: 1 }] },
    { fields: ["c.e"], calls: {} },
  ),
  "are lazy through an alias": gives("with fail\n alias x <- { a: i.n, b: fail }\n o <- x.a", 1, {
    calls: {},
  }),
  "run an unselected guard": gives(
    "o <- i.two[] as r { . <- { id: r.id, owner: r.owner ?? continue } }",
    [{ id: 2 }],
    { fields: ["id"] },
  ),
  "run a guard only in the branch that is taken": gives(
    "o <- i.two[] as r { . <- r.id == 2 ? { a: r.owner ?? continue } : 0 }",
    [{ a: { id: 7 } }, 0],
  ),
  "run an unselected force": gives(
    "o <- { a: i.n, b: i.two[] as r { with echo\n force echo } }",
    { a: 1 },
    {
      fields: ["a"],
      calls: { echo: 2 },
    },
  ),
  "fail whole if they are lists": gives(
    'with fail\n alias list <- ["{fail.x}", "a"]\n o <- list[1] catch "failed"',
    "failed",
  ),
  "are not constants": { body: "o.v = { a: 1 }", refused: /keys may be bare names/ },
});

describeCases("calls", {
  ...expressionCases(
    input,
    [
      ["echo()", { w: 0, h: { a: 1 } }],
      ["echo(i.n, w = 2, h.b <- i.k,)", { in: 1, w: 2, h: { a: 1, b: "a" } }],
      ['echo(["a b"] = GET)["a b"]', "GET"],
      ["echo(p = /a/b, q = /c).p", "/a/b"],
      ["echo(i.two[] as r { .p = /a,b) }).in[0].p", "/a,b)"],
      ["echo.path(i.k).path", "a"],
      ["i.n ? echo(1).in : 0", 1],
      ["fail().x", /boom/],
      ["fail()?.x", undefined],
      ["std.arr.sum(i.two[].id)", 3],
      ["i.n ? std.str.toUpperCase:i.k : 0", "A"],
      ["std.arr.find(i.two, id = 1).id", 1],
      ["std.date.now.length", 24],
      ["std.arr.none(1)", /No tool found for "std.arr.none"/],
    ],
    "with echo\n echo.w = 0\n echo.h.a = 1\n with fail",
  ),
  "evaluate no wire that they replace": gives(
    "with echo\n with fail\n echo.v <- fail\n o <- echo(v = 1)",
    { v: 1 },
    {
      calls: { echo: 1 },
    },
  ),
  "work on a define, lazily": gives("with d\n with fail\n o <- d(a <- i.n, b <- fail).a", 2, {
    blocks: "define d { with input as i\n with output as o\n o.a <- i.a * 2\n o.b <- i.b }",
    calls: {},
  }),
  "leave a handle named std alone": gives("alias std <- { arr: { sum: 5 } }\n o <- std.arr.sum", 5),
  "fail each row by itself in a loop of pure tools": gives(
    'o <- [1.5, i.m][] as x { . <- std.num.round(x) catch "no" }',
    [2, "no"],
  ),
  "refuse a second argument without a name": refuses("echo(1, 2)", /Only the first/),
  "refuse an argument twice": refuses("echo(1, in = 2)", /"in" twice/),
  "refuse a method": refuses('i.rows.join(",")', /no methods/),
  "refuse a space before the bracket": refuses("echo (1)", /touches/),
  "hint at context.env": refuses("env.URL", /context\.env\.URL/),
});

const lazyDefine = {
  blocks: "define d { with input as i\n with output as o\n o.fixed = 1\n o.given <- i.in }",
};
const perRow = (call) => `with d\n with echo\n o <- i.two[] as r { . <- ${call} }`;

describeCases("an argument of a define", {
  "runs its guard when it is read": gives(
    perRow("d(r.owner.id ?? continue)"),
    [{ fixed: 1, given: 7 }],
    lazyDefine,
  ),
  "runs its guard when it is not selected": gives(
    perRow("d(in <- r.owner.id ?? continue)"),
    [{ fixed: 1 }],
    { ...lazyDefine, fields: ["fixed"] },
  ),
  "runs the guard in its literal, and no other field": gives(
    perRow("d({ a: r.owner ?? break, b: echo(1) }).fixed"),
    [1],
    { ...lazyDefine, calls: {} },
  ),
  "runs no guard in a branch that is not taken": gives(
    perRow("r.id == 2 ? d(r.owner ?? continue).fixed : 0"),
    [1, 0],
    lazyDefine,
  ),
  "runs its force": gives("with d\n o <- d(i.two[] as r { with echo\n force echo }).fixed", 1, {
    ...lazyDefine,
    calls: { echo: 2 },
  }),
  "stays lazy if its guard is that of a loop inside it": gives(
    "with d\n with echo\n o <- d(i.two[] as r { . <- echo(r) ?? continue }).fixed",
    1,
    { ...lazyDefine, calls: {} },
  ),
});

const url = (expression, path, declarations = "") => ({
  body: `with link\n ${declarations}\n o <- link(path <- ${expression}).path`,
  input: { id: "a/b", k: "one" },
  data: path,
});

describeCases("a template that reaches a URL", {
  "through a call's own wire": url('"/u/{i.id}"', "/u/a%2Fb"),
  "through a literal": url("urls.one[0]", "/u/a%2Fb", 'alias urls <- { one: ["/u/{i.id}"] }'),
  "through a computed step": url("urls[i.k]", "/u/a%2Fb", 'alias urls <- { one: "/u/{i.id}" }'),
  "through join": url('std.arr.join(["/u", "{i.id}"], separator = "/")', "/u/a%2Fb"),
  "through replace": url(
    'std.str.replace("/u/X", search = X, replacement <- "{i.id}")',
    "/u/a%2Fb",
  ),
  "but not through toBase64": url('std.str.toBase64("{i.id}")', btoa("a/b")),
});
