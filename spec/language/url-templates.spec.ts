import { describeCases, expressionCases } from "../support/cases.js";

// The stand-in tool `link` lists `path` in its urlInputs.
const input = {
  s: "a/b c?",
  n: 0,
  empty: "",
  dot: ".",
  dots: "..",
  odd: "é&#%",
  sub: "a/b c?x=1&y=%20",
  list: ["a b"],
};
const ENCODED = "/u/a%2Fb%20c%3F";

function pathCase(wires, expected, blocks = "") {
  const outcome = expected instanceof RegExp ? { error: expected, calls: {} } : { data: expected };
  return { blocks, body: `with link as t\n ${wires}\n o <- t.path`, input, ...outcome };
}
const templates = (rows) =>
  Object.fromEntries(
    rows.map(([source, expected]) => [source, pathCase(`t.path <- ${source}`, expected)]),
  );

describeCases(
  "URL templates: placeholders",
  templates([
    ['"/u/{i.s}"', ENCODED],
    ['"/u/{i.odd}?q={i.odd}"', "/u/%C3%A9%26%23%25?q=%C3%A9%26%23%25"],
    ['"/u/{i.n}"', "/u/0"],
    ['"/u/{i.list}"', "/u/%5B%22a%20b%22%5D"],
    ['"/u/{+i.sub}"', "/u/a/b%20c?x=1&y=%20"],
    ['"/u/x{i.empty}"', "/u/x"],
    ['"/u/x{i.dots}"', "/u/x.."],
    ['"/u?q={i.empty}"', "/u?q="],
    ['"/u?q=/{i.dots}"', "/u?q=/.."],
    ["i.s", "a/b c?"],
    ['"/u/{i.empty}"', /\/u\//],
    ['"/u/{i.missing}/x"', /\/u\//],
    ['"/u/{i.dot}"', /\/u\//],
    ['"/u/{+i.dots}/x"', /\/u\//],
    ['"/u/{i.dots}/x"', /\/u\//],
    ['"/u/{i.dot}{i.dot}"', /\/u\//],
    ['"/u/.{i.dot}"', /\/u\//],
    ['"/u/{i.dots}?q=1"', /\/u\//],
  ]),
);

const define = (body) => `define d { with input as i  with output as o  ${body} }`;

describeCases("URL templates: ways into the input", {
  ...templates([
    ['i.n ? "/x" : "/u/{i.s}"', ENCODED],
    ['i.no ?? "/u/{i.s}"', ENCODED],
    ['"/u/{i.s}" || "/x"', ENCODED],
    ['i.no.x catch "/u/{i.s}"', ENCODED],
  ]),
  "two aliases": pathCase('alias p <- "/u/{i.s}"\n alias q <- p\n t.path <- q', ENCODED),
  "a second wire": pathCase('t.path <- i.no\n t.path <- "/u/{i.s}"', ENCODED),
  "a scope block": pathCase('t { .path <- "/u/{i.s}" }', ENCODED),
  "a define's output": pathCase(
    "with d\n d.s <- i.s\n t.path <- d.p",
    ENCODED,
    define('o.p <- "/u/{i.s}"'),
  ),
  "a define that gives the whole input": pathCase(
    "with d\n d.s <- i.s\n t <- d",
    ENCODED,
    define('o.path <- "/u/{i.s}"'),
  ),
  "a define's input": {
    blocks: define("with link as t  t.path <- i.p  o <- t.path"),
    body: 'with d\n o <- d.p:"/u/{i.s}"',
    input,
    data: ENCODED,
  },
  "a pipe": { body: 'with link as t\n o <- t.path:"/u/{i.s}"', input, data: { path: ENCODED } },
  "a tool block": {
    blocks: 'tool t from link { with context as c  .path <- "/u/{c.s}" }',
    body: "with t\n o <- t.path",
    context: input,
    data: ENCODED,
  },
  "another tool's pipe": pathCase('with std.str.trim\n t.path <- trim:"/u/{i.s}"', ENCODED),
  "an output field": {
    body: 'with link as t\n o.p <- "/u/{i.s}"\n t.path <- o.p\n o.sent <- t.path',
    input,
    data: { p: "/u/a/b c?", sent: ENCODED },
  },
  "a string in JSON": pathCase('t <- {"path": "/u/{i.s}"}', ENCODED),
  "an outer alias read in a loop": {
    body: 'alias p <- "/u/{i.s}"\n o <- i.list[] as x { with link as t  t.path <- p  .v <- t.path }',
    input,
    data: [{ v: ENCODED }],
  },
});

describeCases("URL templates: what is left alone", {
  "a placeholder that reads only constants": pathCase(
    'with const as c\n t.path <- "{c.base}/{i.s}"',
    `/v1${ENCODED}`,
    'const base = "/v1/u"',
  ),
  "also through an alias": pathCase(
    'with const as c\n alias b <- c.base\n t.path <- "{b}/{i.s}"',
    `/v1${ENCODED}`,
    'const base = "/v1/u"',
  ),
  "but not one that may read input": pathCase(
    'with const as c\n t.path <- "/u/{i.s ?? c.base}"',
    ENCODED,
    'const base = "x"',
  ),
  "a template inside a placeholder is encoded once": pathCase(
    'alias p <- "{i.s}"\n t.path <- "/u/{p}"',
    ENCODED,
  ),
  "a condition": pathCase('t.path <- "{i.s}" == i.s ? "/same" : "/other"', "/same"),
  "other readers of the same alias": {
    body: 'with link as t\n alias p <- "/u/{i.s}"\n t.path <- p\n t.note <- p\n o <- t\n o.raw <- p',
    input,
    data: { path: ENCODED, note: "/u/a/b c?", raw: "/u/a/b c?" },
  },
  ...expressionCases(input, [['t.path:"/u/{i.s}"', { path: "/u/a/b c?" }]], "with echo as t"),
  "a pipe in a shared alias still runs once": {
    body: 'with link as t\n with quick as q\n alias p <- "/u/{q:1}"\n t.path <- p\n o.a <- t.path.length > p.length',
    data: { a: true },
    calls: { link: 1, quick: 1 },
  },
});
