import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { buildSchema } from "graphql";
import { checkSources } from "../../lib/check/index.js";
import { RULE_NAMES } from "../../lib/check/rules.js";
import { standInTools } from "../support/cases.js";
import { bridgeText } from "../support/engine.js";

const tools = standInTools();
const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const check = (text, options) => checkSources([{ filename: "a.bridge", text }], options);

/** Rows of `[body, codes, blocks, hint]`. The wrapper's own handles are allowed to go unused. */
function describeRows(title, options, rows) {
  describe(`check: ${title}`, () => {
    for (const [body, codes, blocks = "", hint] of rows) {
      it(`${codes || "accepts"}: ${body} ${blocks}`.replace(/\s+/g, " "), () => {
        const found = check(bridgeText(body, blocks), options).filter(
          ({ code, location }) => code !== "unused-handle" || location.startLine > 3,
        );
        expect(found.map(({ code }) => code).join(" "), JSON.stringify(found)).to.equal(codes);
        if (hint) expect(found[0].hint).to.include(hint);
      });
    }
  });
}

const shout = "define shout { with input as i with output as o o.v <- i.text }";

describeRows("names, without tools", {}, [
  ["with mine o <- mine", ""],
  ["with std.httpCal as h o <- h", "unknown-tool", "", "std.httpCall"],
  ["with std.trim as h o <- h", "unknown-tool", "", "std.str.trim"],
  ["with shuot o <- shuot", "unknown-tool", shout, '"shout"'],
  ["with users o <- users", "", "tool users from user"],
  ["with const as c o <- c.limt", "unknown-constant", "const limit = 1", '"limit"'],
  ["with const as c o <- c.limit", "syntax", "const limit = {"],
  ["alias a <- b alias b <- a o <- a", "cycle"],
]);

describeRows("names, with tools", { tools }, [
  ["with ecko o <- ecko", "unknown-tool", "", '"echo"'],
  ["", "unknown-tool", "tool unused from nowhere"],
]);

describeRows("what is never used", { tools }, [
  ["with echo echo.v = 1", "unused-handle", "", "force echo"],
  ["with echo force echo", ""],
  ["with t force t", "", "tool t from echo { on error <- error.message }"],
  ["alias a <- i.a", "unused-handle"],
  ["o <- i.list[] as x { alias kept <- x.open || continue .v <- x }", ""],
  ["", "", "define one { with output as o o.v = 1 } bridge Query.one with one"],
  ["with echo o.a <- echo.v +", "syntax"],
  ["with b o <- b", "", "tool a from echo { with context } tool b from a { .k <- context.k }"],
  ["with echo o.a <- echo.v o.a = 1", "dead-wire", "", "??"],
  ["with cheap o.a <- cheap.v o.a = 1", ""],
  ["o.a <- i.a o.a = 1", ""],
  ["o.a.b = 1 o.a { .b <- i.a }", "dead-wire"],
  ['o.a <- "{i.a}" ?? "none"', "dead-wire"],
  ['o.a <- "{i.a}" || "none"', ""],
  ["with shout shout.txt = 1 o <- shout", "dead-wire", shout],
  ["with shout shout.text = 1 o <- shout", "", shout],
  ["with t t.a = 2 o <- t", "", "tool t from echo { .a = 1 }"],
  ["with t o <- t", "dead-wire", "tool t from echo { .a = 1 .a = 2 }"],
]);

describeRows("strings", {}, [
  ['o.a <- "Hi " + i.name', "string-plus"],
  ['o.a <- i.a + 1 == "2"', ""],
  ["o.a = i", "constant-handle"],
  ['o.a = "i" o.b = GET', ""],
  ['o.a = "/users/{i.id}"', "constant-placeholder"],
  ['o.a = "{id}" o.b = "\\{i.id}"', ""],
  ['o.a <- "${i.name}"', "dollar-placeholder"],
  ['o.a <- "${i.price}" o.b <- "\\u0024{i.n}"', ""],
]);

describe("check: adding text", () => {
  for (const [sum, severity] of [
    ['"Hi " + i.a', "error"],
    ['i.a + ("")', "error"],
    ['"1" + i.a + "px"', "error"],
    ['"Hi {i.a}" + i.b', "error"],
    ['"{i.a}.{i.b}.{i.c}" + 1', "error"],
    ['"{i.a}.{i.b}" + 1', "warning"],
    ['"12" + i.a', "warning"],
  ]) {
    it(`${severity}: ${sum}`, () => {
      expect(check(bridgeText(`o.a <- ${sum}`)).map((it) => it.severity)).to.deep.equal([severity]);
    });
  }
});

describeRows(
  "a standard tool in each spelling",
  { schema: buildSchema("type Query { q(a: String): [String] }") },
  [
    ["o <- std.str.trim:i.a", "list-mismatch"],
    ["o <- std.str.trim(i.a)", "list-mismatch"],
    ["with std.str.trim o <- trim:i.a", "list-mismatch"],
    ["with std.str.trim o <- std.str.trim(i.a)", "list-mismatch"],
    ["with std.str.trim as t t.in <- i.a o <- t", "list-mismatch"],
    ["with std.str.trim@1.5 as t o <- t:i.a", "list-mismatch"],
    ["with str.trim as t o <- t:i.a", "list-mismatch"],
    ["with upperCase o <- upperCase:i.a", "list-mismatch"],
    ["with t o <- t:i.a", "list-mismatch", "tool t from str.trim"],
  ],
);

describeRows(
  "a loop's index",
  { tools, schema: buildSchema("type Query { q: [R] } type R { n: Int, r: R }") },
  [
    ["o <- [1, 2][] as x, n { .n <- n }", ""],
    ["o <- [1, 2][] as x, n { .n <- x }", ""],
    ["o <- [1, 2][] as x, n { .r <- n }", "type-mismatch"],
    ["o <- [1, 2][] as x, n { .n = n }", "type-mismatch constant-handle"],
    ["alias n <- 1 o <- [1, 2][] as x, n { .n <- n }", "unused-handle"],
    ["o <- [1, 2][] as x, n { with echo memoize echo.v <- n .n <- echo.v }", "n-plus-one"],
  ],
);

const each = (statements) => `o <- i.list[] as x { ${statements} }`;
const login = "tool api from many { with echo as login .token <- login.token }";

describeRows("calls in loops", { tools }, [
  [each("with echo echo.v <- x .v <- echo"), "n-plus-one", "", "batch"],
  [each("with echo memoize echo.v <- x .v <- echo"), "n-plus-one"],
  [each("with echo echo.v <- i.v .v <- echo"), "n-plus-one", "", "memoize"],
  [each("with echo memoize echo.v <- i.v .v <- echo"), ""],
  [each("with many with quick .a <- many:x .b <- quick:x"), ""],
  [`with echo ${each(".v <- echo")}`, ""],
  [`with echo ${each(".v <- echo:x")}`, "n-plus-one"],
  [each("with api api.v <- x .v <- api"), "", login],
  ["with d o <- d:i", "", "define d { with input as i with echo echo.v <- i.in force echo }"],
]);

const users = 'tool users from std.httpCall { .path = "/users" .http.batch.by = id }';
const user = (wires = "") => each(`with users users.id <- x ${wires} .v <- users`);
const plain = 'tool users from std.httpCall { .path = "/users" }';

describeRows("bulk calls", { tools }, [
  [user(), "", users],
  [user("alias id <- x users.v <- id users.http.batch.by = id"), "", plain],
  [user("alias n <- x users.v <- n users.http.batch.maxSize = n"), "constant-handle", users],
  [user(), "n-plus-one", plain, "http.batch"],
  [user(), "n-plus-one", plain, "# bridgeflow-ignore n-plus-one"],
  [user("users.http.retries = 1"), "", users],
  [user("users.http.batch = null"), "n-plus-one", users],
  [user("users.http.batch = false"), "n-plus-one", users],
  [user('users.http = { "retries": 1 }'), "n-plus-one", plain],
  [user('users.http = { "batch": { "by": "id" } }'), "", plain],
  [user("users.http <- { batch: { by: i.by } }"), "", plain],
  [user("with context users.http.batch <- context.batch"), "", plain],
  [user("with const users.http <- const.c.h"), "", `${plain} const c = { "h": { "batch": {} } }`],
  [each("with users users <- x .v <- users"), "n-plus-one", plain],
  [`with users ${each(". <- users(id <- x)")}`, "", users],
  [each("with echo echo.v <- x echo.http.batch.by = v .v <- echo"), "n-plus-one"],
]);

describeRows("ignore comments", {}, [
  ["alias a <- 1 # bridgeflow-ignore unused-handle\nalias b <- 1", "unused-handle"],
  ["# bridgeflow-ignore dead-wire, unused-handle: soon\n# More.\nalias a <- 1", ""],
  ["# bridgeflow-ignore unused-handel\nalias a <- 1", "unknown-check unused-handle"],
]);

const schema = buildSchema(`
  scalar JSON
  type Query { q(id: ID, filter: Filter, rows: [Filter!], raw: JSON): Page }
  input Filter { name: String, inner: Filter }
  type Page { on: Boolean, n: Int, text: String, raw: JSON, top: Post, posts: [Post!], pet: Pet, size: Size }
  type Post { id: ID!, title: String, author: Author }
  type Author { name: String }
  enum Size { SMALL }
  union Pet = Dog | Cat
  type Dog { barks: Boolean! }
  type Cat { lives: Int! }
`);
const child = (body) => `bridge Post.author { with parent as p with output as o ${body} }`;
const post = (body) => `define post { with output as o ${body} }`;

describeRows("against a schema", { schema, tools }, [
  ["", "unknown-type", "bridge Qurey.q with echo", '"Query"'],
  ["", "unknown-field", "bridge Post.autor with quick", '"author"'],
  ["o.txt <- i.id", "unknown-field", "", '"text"'],
  ["o.scratch <- i.id o.text <- o.scratch", ""],
  ["o.text <- i.idd", "unknown-argument", "", '"id"'],
  ["alias f <- i.filter o.text <- f.inner.nam", "unknown-field", "", '"name"'],
  ["o.posts <- i.rows[] as r { .id <- r.nam }", "unknown-field"],
  ["o.text <- i.rows.name", "list-mismatch"],
  ["o.text <- i.raw.any.thing o.raw.any = [1] o.n <- i.rows.length", ""],
  ['o.on = "true"', "quoted-boolean"],
  ['o.n <- i.raw ?? "1"', "quoted-number"],
  ["o.size = SMAL", "type-mismatch", "", "SMALL"],
  ["o.top <- i.id", "type-mismatch"],
  ["o.text.a = 1", "type-mismatch"],
  ["o.top <- i.rows[] as r { .id = 1 }", "list-mismatch"],
  ["o.text <- i.rows", "list-mismatch"],
  ["o.posts { .id = 1 }", "list-mismatch"],
  ["o.top { .title = a }", "missing-field"],
  ["o.posts <- i.rows[] as r { .title = a }", "missing-field"],
  ["o.top { ... <- i.raw .title = a }", ""],
  ["o <- i.raw o.top.title = a", ""],
  ["o.top.title = a", "", "bridge Post.id with quick"],
  ["with post o.top <- post", "missing-field", post("o.title = a")],
  ["with post o.top <- post o.top.id = 1", "", post("o.title = a o.spare = 1")],
  ["with post o.top <- post", "unknown-field", post("o.id = 1 o.titel = a")],
  ["o.pet { .__typename = Dog .barks = true }", ""],
  ["o.pet { .__typename = Dog .lives = 9 }", "missing-field unknown-field"],
  ["o.pet { .__typename = Dgo }", "unknown-type"],
  ["o.pet { .__typename <- i.id .lives = 9 }", ""],
  ["o.pet.lives = 9", "missing-field", "", "__typename"],
  ["o.top { .id = 1 .by = 2 }", "", child("o.name <- p.by")],
  ["o.top { .id = 1 }", "unknown-field", child("o.name <- p.writer")],
  ["o.top <- i.raw", "", child("o.name <- p.writer")],
  ["", "n-plus-one", child("with echo echo.id <- p.id o <- echo")],
  ["", "", child("with api api.id <- p.id o <- api") + login],
  ["", "", "bridge Post.__resolveReference { with input as i with output as o o.id <- i.id }"],
  ["", "n-plus-one", "bridge Post.__resolveReference with echo"],
]);

describeRows("calls and standard tools", {}, [
  ["with mine o <- mine(v <- i.v).a", ""],
  ["alias k <- i.k alias s <- i.s o <- std.arr.join(i.m[k], separator <- s)", ""],
  ["with a with b o.v = 1 o.a <- a(v = 2).v o.b <- b(v = 3, w <- a(v = 4))", ""],
  ["with t o <- t", "", "tool t from mine { .v <- std.arr.sum(in = [1]) .in = 2 }"],
  ["o <- std.arr.summ(i.a)", "unknown-tool", "", '"std.arr.sum"'],
  ["o <- std.trim:i.a", "unknown-tool", "", '"std.str.trim"'],
  ["o <- std.date.nwo", "unknown-tool", "", '"std.date.now"'],
  ["", "unknown-tool", "define unused { with output as o o <- std.obj.key(1) }"],
  ["alias std <- i.a o <- std.arr.summ", ""],
  ["o <- std.arr.sort(i.a, decending = true)", "unknown-input", "", '"descending"'],
  ["o <- std.str.trim.text:i.a", "unknown-input", "", "Its inputs are: in."],
  ["with std.arr.join as j j.seperator = x o <- j:i.a", "unknown-input", "", '"separator"'],
  ["with t o <- t:i.a", "unknown-input", "tool t from std.num.round { .digit = 2 }", '"digits"'],
  ["o.a <- std.arr.find(i.a, any = 1) o.b <- std.httpCall(any = 1)", ""],
  ["with arr.sort o <- sort(i.a, order = up)", "unknown-input"],
  ["o <- std.arr.join(i.a, separator = i)", "constant-handle"],
]);

describeRows("calls, with tools", { tools }, [
  ["with arr.sort o <- sort(i.a, order = up)", "unknown-input"],
  [`with echo ${each(". <- echo(v <- x).v")}`, "n-plus-one", "", "batch"],
  [each(". <- std.httpCall(path <- x)"), "n-plus-one"],
  [`with many ${each(". <- many(v <- std.num.abs(x))")}`, ""],
  ["with echo o <- echo(i.a).in[].id", ""],
  ["with echo o <- [i.a][] as x { . <- echo(x) }", ""],
  ["with echo o.a <- echo(1).in o.a = 1", "dead-wire"],
  ["with shout o <- shout(txt = 1)", "dead-wire", shout],
]);

const ranked = "alias rows <- i.rows[] as r { .id = 1 .rank <- r.name }";

describeRows("shaped data against a schema", { schema, tools }, [
  ["o <- { top: { id: i.id }, posts: [{ id: i.id }] }", ""],
  ["o <- { scratch: i.id }", "unknown-field"],
  ["o.top <- { title: i.id }", "missing-field"],
  ["o.text <- [i.id]", "list-mismatch"],
  ["alias both <- [i.id, i.rows] o.text <- both[0]", ""],
  ["o.posts <- i.rows[] as r { . <- r.name }", "type-mismatch"],
  ["o.posts <- i.rows[] as r { . <- { id: r.name } .title = a }", ""],
  ["o.text <- i.rows[].name", "list-mismatch"],
  ["o.raw <- i.rows[].nam", "unknown-field", "", '"name"'],
  ["o.posts <- i.rows[].name", "type-mismatch"],
  [`${ranked} o.posts <- rows o.raw <- rows[].rank`, ""],
  ["o.top <- i.rows[i.id].name", "type-mismatch"],
  ['alias m <- { a: "SMALL", b: "SMAL" } o.size <- m[i.id]', "type-mismatch", "", "SMALL"],
  ["alias m <- { a: 1, b: [2] } o.n <- m[i.id] o.text <- i[i.id]", ""],
  ["o.top <- i.raw[i.id] ?? { id: 1 }", "", child("o.name <- p.writer")],
  ["o.text <- i.raw.a catch error.message o.n <- i.raw.a catch error.status", ""],
  ["o.text <- i.raw.a catch error", "type-mismatch"],
  ['o.top <- { id: i.id } catch error.status == 404 ? null : throw { message: "No" }', ""],
  ["o.n <- std.arr.sum(i.raw) o.top <- std.obj.pick(i.raw, keys = [1])", ""],
  ["o.posts <- std.arr.sum(i.raw)", "list-mismatch"],
  ["o.text <- std.str.split(i.id)", "list-mismatch"],
  ["o.posts <- std.obj.keys(i.raw)", "type-mismatch"],
  ["o.posts <- std.obj.entries(i.raw)", "missing-field"],
  ["o.text <- std.arr.keyBy(i.raw)", "type-mismatch"],
  ["o.text <- std.arr.first(i.rows).nam", "unknown-field"],
  [`${ranked} o.posts <- std.arr.reverse(rows)`, "unknown-field"],
  [`${ranked} o.posts <- std.arr.sort(rows, by = rank)`, ""],
  [`${ranked} o.top <- std.arr.find(rows, rank = 1)`, ""],
  ["o.top <- std.str.trim:i.id", "type-mismatch"],
  ["with std.str.trim o.top <- trim:i.id", "type-mismatch"],
  ["with std.str.trim o.text <- trim:i.id", ""],
  ["with std.arr.first as first first.in <- i.rows o.text <- first.nam", "unknown-field"],
]);

const posts = `${ranked} o.posts <- rows`;
const readsRank = "define top { with input as i with output as o o <- i.in[0].rank }";

describeRows("fields that are there for another reader", { schema, tools }, [
  [posts, "unknown-field"],
  [`${posts} with echo o.raw <- echo:rows`, ""],
  [`${posts} with echo echo.v <- rows force echo`, ""],
  [`${posts} with echo echo.v <- rows[].id force echo`, "unknown-field"],
  [`${posts} with top o.text <- top:rows`, "", readsRank],
  [`${posts} o.raw <- rows`, ""],
  [`${posts} o.raw <- rows[] as p { .v <- p.rank }`, ""],
  [`${posts} o.text <- std.json.stringify(rows)`, ""],
  [`${posts} o.n <- std.arr.sum(rows, by = id)`, "unknown-field"],
  [`${posts} o.n <- rows.length`, "unknown-field"],
  [`${ranked} o.posts <- rows[] as p { . <- p.rank ? p : continue }`, ""],
  ["o.posts <- i.rows[] as r { .id = 1 .named <- r.name ?? continue }", ""],
  [
    'with echo alias p <- { __typename: "Dog", barks: true, lives: 9 } o.pet <- p o.raw <- echo:p',
    "",
  ],
]);

describe("checkSources", () => {
  it("places each problem in its own file", () => {
    const [problem, ...rest] = checkSources([
      { filename: "a.bridge", text: "const a = 1" },
      { filename: "b.bridge", text: "bridge Query.q {\n  with const as c\n  .v <- c.a + c.zzz\n}" },
    ]);
    expect(rest).to.deep.equal([]);
    expect(problem).to.deep.include({
      filename: "b.bridge",
      location: { startLine: 3, startColumn: 15, endLine: 3, endColumn: 19 },
    });
  });

  it("never throws on a damaged file", () => {
    const text = read("examples/atlas/atlas.bridge");
    const options = { schema: buildSchema(read("examples/atlas/atlas.graphql")) };
    const edit = fc.tuple(fc.nat(text.length), fc.nat(40), fc.constantFrom("", "{", "}", '"', "."));
    const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const damaged = edits.reduce(
        (it, [at, n, s]) => it.slice(0, at) + s + it.slice(at + n),
        text,
      );
      for (const { location } of check(damaged, options)) expect(location.startLine).to.be.above(0);
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  it("has every check in the manual", () => {
    for (const name of RULE_NAMES) {
      expect(read("docs/cli.md") + read("docs/contracts.md")).to.include(`| \`${name}\``);
    }
  });
});
