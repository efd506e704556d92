import { expect } from "chai";
import { buildSchema } from "graphql";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { checkSources } from "../../lib/check/index.js";
import { standInTools } from "../support/cases.js";
import { bridgeText, executors, rejection } from "../support/engine.js";

const findingsOf = (text, options = { tools: standInTools() }) => {
  const found = checkSources([{ filename: "a.bridge", text }], options);
  expect(
    found.filter(({ severity, code }) => severity === "error" && code !== "unencoded-url"),
  ).to.deep.equal([]);
  return found.filter(({ code }) => code === "unencoded-url");
};

const input = { s: "a/b", ids: ["a/b"], groups: [{ ids: ["a/b"] }], yes: true };
const rows = 'alias rows <- i.ids[] as id { .path <- "/u/{id}" .id <- id .fixed = "/x" }\n';
const call = (path) => `with link as t  t.path <- ${path}  o.sent <- t.path`;
const callEach = (list, path = "row.path") =>
  `o <- ${list}[] as row { with link as t  t.path <- ${path}  .sent <- t.path }`;
const define = (body) => `define d { with input as i  with output as o  ${body} }`;

/** Rows of `[body, blocks]`. Each is also run, to see that it is refused, or that `a/b` is encoded. */
function describeRoutes(title, isUnencoded, routes) {
  describe(`check: ${title}`, () => {
    for (const [name, [body, blocks]] of Object.entries<string[]>(routes)) {
      it(name, async () => {
        const text = bridgeText(body, blocks);
        expect(findingsOf(text)).to.have.length(isUnencoded ? 1 : 0);
        for (const executor of executors) {
          const options = { operation: "Query.q", input, tools: standInTools(), executor };
          const running = executeBridge({ document: parseBridge(text), ...options });
          if (isUnencoded) {
            expect((await rejection(running)).message).to.include("without being percent-encoded");
            continue;
          }
          const { data } = await running;
          expect(JSON.stringify(data)).to.include('"sent":"/');
          expect(JSON.stringify(data)).not.to.match(/a\/b/i);
        }
      });
    }
  });
}

describeRoutes("URLs that are not encoded", true, {
  "an earlier loop's rows": [rows + callEach("rows")],
  "one row": [rows + call("rows[0].path")],
  "the last row, through an alias": [`${rows} alias row <- rows[-1] ${call("row.path")}`],
  "a row as the whole input": [`${rows} with link as t  t <- rows[0]  o.sent <- t.path`],
  "a chain of loops": [`${rows} alias b <- rows[] as r { .p <- r.path } ${callEach("b", "row.p")}`],
  "a spread row": [`${rows} alias b <- rows[] as r { ... <- r } ${callEach("b")}`],
  "nested loops": [
    `alias all <- i.groups[] as g { .rows <- g.ids[] as id { .path <- "/u/{id}" } }
     ${callEach("all[0].rows")}`,
  ],
  "a branch": [rows + callEach("rows", 'i.yes ? row.path : "/x"')],
  "a fallback": [rows + callEach("rows", "i.no ?? row.path")],
  "a reserved placeholder": [rows + callEach("rows", '"/v1{+row.path}"')],
  "rows from a define": [
    `with d  d.ids <- i.ids ${callEach("d.rows")}`,
    define('o.rows <- i.ids[] as id { .path <- "/u/{id}" }'),
  ],
  "a call in a define": [`${rows} with d  o <- d.p:rows[0].path`, define(call("i.p"))],
  "a loop over a list literal": [`alias l <- ["/u/{i.s}"] ${callEach("l", "row")}`],
  "std.arr.first": [`${rows} with std.arr.first  alias r <- first:rows ${call("r.path")}`],
  "std.arr.find": [`${rows} with std.arr.find  find.in <- rows ${call("find.path")}`],
  "std.arr.filter": [`${rows} with std.arr.filter  filter.in <- rows ${callEach("filter")}`],
  "std.arr.toArray of a list": [`${rows} with std.toArray as a  a.in <- rows ${callEach("a")}`],
  "std.arr.toArray of an object": [
    `with std.toArray as a  a.in.path <- "/u/{i.s}" ${callEach("a")}`,
  ],
  "a row through a pipe": [`${rows} with std.str.trim ${call("trim:rows[0].path")}`],
  "a string tool that is wired": [`with std.str.trim  trim.in <- "/u/{i.s}" ${call("trim")}`],
  "on error": [
    `with f  f.v = 1 ${call("f")}`,
    'tool f from fail { with context as c  on error <- "/u/{c.s ?? \\"a/b\\"}" }',
  ],
});

describeRoutes("URLs that are in order", false, {
  "the template at the call": [rows + callEach("rows", '"/u/{row.id}"')],
  "a row's text in a plain placeholder": [rows + callEach("rows", '"/go/{row.path}"')],
  "another field of the row": [rows + callEach("rows", "row.fixed")],
  "a row that is only tested": [rows + callEach("rows", 'row.path ? "/x" : "/y"')],
  "a field that is replaced": [
    `${rows} alias b <- rows[] as r { ... <- r  .path = "/x" } ${callEach("b")}`,
  ],
  constants: [
    `with const as c  alias b <- c.base  alias rows <- i.ids[] as id { .path <- "{b}/x" }
     ${callEach("rows")}`,
    'const base = "/v1"',
  ],
  "an outer alias": [`alias p <- "/u/{i.s}" ${callEach("i.ids", "p")}`],
  "an alias in a reserved placeholder": [`alias p <- "/u/{i.s}" ${call('"/v1{+p}"')}`],
  "an item of a list literal": [`alias l <- ["/u/{i.s}"] ${call("l[0]")}`],
  "another item of a row's list": [
    `alias rows <- i.ids[] as id { .l <- ["/u/{id}", "/x"] } ${callEach("rows", "row.l[1]")}`,
  ],
  "a pipe": [`with std.str.trim ${call('trim:"/u/{i.s}"')}`],
  "a define": [`with d  d.s <- i.s ${call("d.p")}`, define('o.p <- "/u/{i.s}"')],
  "a pipe into a define that forces": [
    `with d  alias r <- d.s:i.s ${call("r.p")}`,
    define('with quick  force quick  o.p <- "/u/{i.s}"'),
  ],
});

const sent = (path, before = rows) => [`${before} with link  o.sent <- link(path <- ${path}).path`];
const byName = 'alias m <- { one: "/u/{i.s}", other: "/x" }';

describeRoutes("shaped URLs that are not encoded", true, {
  "a loop of scalars": sent("l[0]", 'alias l <- i.ids[] as id { . <- "/u/{id}" }'),
  "a projection": [rows + callEach("rows[].path", "row")],
  "a computed index": sent("rows[1 - 1].path"),
  "a computed key": sent('rows[0][i.no ?? "path"]'),
  "a literal": sent("x.a[0]", `${rows} alias x <- { a: [rows[0].path], b: "/x" }`),
  ...Object.fromEntries(
    [
      "std.arr.sort(rows, by = id)[0].path",
      "std.arr.unique(rows, by = id)[0].path",
      "std.arr.reverse(rows)[0].path",
      "std.arr.slice(rows)[0].path",
      "std.arr.flatten([rows])[0].path",
      "std.arr.keyBy(rows, by = id)[i.s].path",
      "std.arr.groupBy(rows, by = id)[i.s][0].path",
      "std.arr.join(rows[].path)",
      "std.str.slice(rows[0].path)",
      'std.str.replace("/X", search = X, replacement <- rows[0].path)',
      'std.str.split("/u/{i.s},/x")[0]',
      'std.obj.pick(rows[0], keys = ["path"]).path',
      'std.obj.omit(rows[0], keys = ["id"]).path',
      "std.obj.values(rows[0])[0]",
      "std.obj.entries(rows[0])[0].value",
      'std.obj.fromEntries([{ key: "p", value: "/u/{i.s}" }]).p',
      'std.obj.camelCase({ the_path: "/u/{i.s}" }).thePath',
      'std.obj.snakeCase({ thePath: "/u/{i.s}" }).the_path',
      "std.json.parse(std.json.stringify(rows))[0].path",
    ].map((path) => [path, sent(path)]),
  ),
});

describeRoutes("shaped URLs that are in order", false, {
  "a call's own wire": sent('"/u/{i.s}"'),
  "a computed step into a literal": sent('m[i.no ?? "one"]', byName),
  "a projection of another field": [rows + callEach("rows[].fixed", "row")],
  "another field of sorted rows": sent("std.arr.sort(rows, by = path)[0].fixed"),
  "a joined literal": sent('std.arr.join(["/u", "{i.s}"], separator = "/")'),
  "a replacement": sent('std.str.replace("/X", search = X, replacement <- "{i.s}")'),
  "text that is only searched for": sent(
    'std.str.replace("/x", search <- rows[0].path, replacement = y)',
  ),
  base64: sent('"/b/{+std.str.toBase64(rows[0].path)}"'),
  "the key of an entry": sent('"/{+std.obj.entries(rows[0])[0].key}"'),
});

describe("check: unencoded-url", () => {
  it("points at the template, names the call and gives the fix", () => {
    const body = `${rows} with std.httpCall as api  api.path <- rows[0].path  o <- api`;
    const [finding] = findingsOf(bridgeText(body), {});
    expect(finding.severity).to.equal("error");
    expect(finding.location).to.include({ startLine: 4, startColumn: 40 });
    expect(finding.message).to.include('would reach the path of "std.httpCall"');
    expect(finding.hint).to.include("write the template in the wire to the path");
  });

  it("can be switched off", () => {
    const body = rows + callEach("rows");
    const options = { tools: standInTools(), ignore: ["unencoded-url"] };
    expect(findingsOf(bridgeText(body), options)).to.deep.equal([]);
    expect(findingsOf(bridgeText(`# bridgeflow-ignore unencoded-url\n${body}`))).to.deep.equal([]);
  });

  const chain = (count, link) =>
    Array.from({ length: count }, (_, n) => `alias a${n + 1} <- ${link(`a${n}`)}`).join("\n");

  it("follows a long chain of aliases", () => {
    const body = `${rows} alias a0 <- rows ${chain(900, (a) => a)} ${callEach("a900")}`;
    expect(findingsOf(bridgeText(body))).to.have.length(1);
  });

  it("ends where the routes double at each step", () => {
    const links = chain(60, (a) => `${a}[0] ?? ${a}[1] ?? ${a}`);
    const body = `${rows} alias a0 <- rows[0].path ${links} ${call("a60")}`;
    expect(findingsOf(bridgeText(body))).to.have.length(1);
  });

  describe("through parent", () => {
    const schema = buildSchema(`
      type Query { q: Page }
      type Page { top: Post, posts: [Post!], other: Other }
      type Post { path: String, title: String, related: [Post], body: String }
      type Other { path: String }
    `);
    const child = `bridge Post.body {
      with parent as p  with output as o  with link as t  t.path <- p.path  o <- t.path
    }`;
    const outputs = [
      ['o.top.path <- "/u/{context.s}"', 1],
      ['o.posts <- context.ids[] as id { .path <- "/u/{id}" }', 1],
      ['o.top.related <- context.ids[] as id { .path <- "/u/{id}" }', 1],
      ['o.top { .path = "/x"  .title <- "Dear {context.s}" }', 0],
      ['o.other.path <- "/u/{context.s}"', 0],
    ];
    for (const [body, count] of outputs) {
      it(`${count ? "refuses" : "accepts"} ${body}`, () => {
        const text = bridgeText(`with context ${body}`, child);
        expect(findingsOf(text, { schema, tools: standInTools() })).to.have.length(count);
      });
    }
  });
});
