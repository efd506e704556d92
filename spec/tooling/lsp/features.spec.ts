import { expect } from "chai";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BATCH_KEYS } from "../../../lib/upstream/bulk.js";
import { LOGIN_KEYS, OAUTH2_KEYS } from "../../../lib/upstream/login-settings.js";
import { PAGES_KEYS } from "../../../lib/upstream/pages.js";
import { HTTP_KEYS } from "../../../lib/upstream/settings.js";
import { STD_CATALOG } from "../../../lib/check/std-catalog.js";
import { useScratchFolder } from "../../support/cli.js";
import { CARET, startEditor } from "./client.js";

const FILES = {
  "my shop/schema.graphql": `type Query { user(id: ID!, filter: Filter): User }
input Filter { city: String }
type User {
  "What friends call them."
  name: String
  address: Address
  posts: [Post!]!
}
type Address { street: String zip: String }
type Post { title: String author: User }
extend type Query { posts: [Post] }`,
  "my shop/shared.bridge": `const limits = { "page": 20, "not a name": 1 }
# The shop's API.
tool api from std.httpCall { .baseUrl = "http://localhost" .token = "x" }
tool api.users from api
define greet { with input as i with output as o o.text <- "Hi {i.who}" }`,
};
const MAIN = "my shop/main.bridge";
const HANDLES = ["i", "o", "c", "u", "g"];

const inBridge = (lines) => `bridge Query.user {
  with input as i
  with output as o
  with const as c
  with api.users as u
  with greet as g
  ${lines}
  o.name <- u.name
}`;

describe("the language server", function () {
  this.timeout(30_000);
  const folder = useScratchFolder({ shared: true });
  let editor;
  before(async () => {
    folder.write(FILES);
    editor = await startEditor(folder.path);
  });
  after(async () => expect(await editor.stop()).to.equal(0));

  describe("completes", () => {
    const labels = async (text) =>
      (await editor.ask("completion", MAIN, text)).map((it) => it.label);

    for (const [typed, keys] of [
      [inBridge("u.http.‸"), HTTP_KEYS],
      [inBridge("u.http.batch.‸"), BATCH_KEYS],
      [inBridge("u.http { .pages { .‸ } }"), PAGES_KEYS],
      [inBridge("o.name <- u(http.login.‸"), LOGIN_KEYS],
      [inBridge("u.http.login.request.http.‸"), HTTP_KEYS],
      ["tool t from api {\n.http.retries = 1\n.http.oauth2.‸\n}", OAUTH2_KEYS],
    ]) {
      it(`and explains the settings at ${/.*‸/.exec(typed)[0].trim()}`, async () => {
        const items = await editor.ask("completion", MAIN, typed);
        expect(items.map((it) => it.label)).to.have.members(keys);
        for (const { documentation } of items) expect(documentation.value).to.match(/\w+ \w+/);
      });
    }

    it("a setting that hovering explains too", async () => {
      const { contents } = await editor.ask("hover", MAIN, inBridge("u.http.pages.cur‸sor = a"));
      expect(contents.value).to.include("The path of the next cursor");
    });

    for (const [typed, expected] of [
      ["o.‸", ["name", "address", "posts"]],
      ["o.add‸ <- u.x", ["name", "address", "posts"]],
      ["o.address.‸", ["street", "zip"]],
      ["o.address {\n.‸\n}", ["street", "zip"]],
      ["o { address_ <- 1 .address { .‸ } }", ["street", "zip"]],
      ["o.posts <- u.posts[] as p {\n.‸\n}", ["title", "author"]],
      ["o.posts <- u.posts[] as p {\n.author.address.‸\n}", ["street", "zip"]],
      ["o.posts <- o.posts[] as p { .title <- p.‸ }", ["title", "author"]],
      ["o.name <- o.posts[0].‸", ["title", "author"]],
      ["u.id <- i.‸", ["id", "filter"]],
      ["u.id <- i?.filter?.‸", ["city"]],
      ["u.id <- (i.‸", ["id", "filter"]],
      ["u.id <- i.id ? i.‸", ["id", "filter"]],
      ["u.id <- i.‸ ?? ??", ["id", "filter"]],
      ['u.path <- "😀/{i.‸}"', ["id", "filter"]],
      ['u.path <- "/users/{i.‸"', ["id", "filter"]],
      ['u.path <- "/users/{i.‸', ["id", "filter"]],
      ["alias i.‸", ["id", "filter"]],
      ["alias f <- i.filter\nu.id <- f.‸", ["city"]],
      ["alias a <- b.x\nalias b <- a.x\nu.id <- a.‸", []],
      ["u.id <- c.‸", ["limits"]],
      ["u.id <- c.limits.‸", ["page"]],
      ["u.‸", ["baseUrl", "token", "path", "method", "headers", "cache", "http"]],
      ["g.‸", ["who"]],
      ["u.id <- g.‸", ["text"]],
      ["‸", [...HANDLES, "with", "alias", "force", "undo"]],
      ["undo ‸", HANDLES],
      ["undo ‸ <- g", HANDLES],
      ["undo u <- g(who <- i.‸", ["id", "filter"]],
      ["force ‸", HANDLES],
      ["with api ‸", ["as", "memoize"]],
      ["with api as ‸", []],
      ["u.id <- i.id ‸", ["and", "or", "catch", "as"]],
      ["u.id <- std.json.‸", ["std.json.parse", "std.json.stringify"]],
      ["u.id <- std.json.p‸(i.id)", ["std.json.parse", "std.json.stringify"]],
      ["alias std <- i.filter\nu.id <- std.‸", ["city"]],
      ["u.id <- std.arr.sort(u.a, ‸)", ["in", "by", "descending"]],
      ["u.id <- std.arr.sort(u.a, by = a, de‸", ["in", "by", "descending"]],
      ["u.id <- std.arr.sum(std.num.round(1, ‸", ["in", "digits"]],
      ["u.id <- std.arr.sum.‸:u.a", ["in", "by"]],
      ["with std.arr.join as j\nj.‸", ["in", "separator"]],
      ["u.id <- u(1, http.‸)", HTTP_KEYS],
      ["u.id <- g(who <- i.‸)", ["id", "filter"]],
      ["u.id <- g(who = x).‸", ["text"]],
      ["u.id <- o.posts[].author.address.‸", ["street", "zip"]],
      ["u.id <- o.posts[i.id].‸", ["title", "author"]],
      ["u.id <- o.posts[i.‸", ["id", "filter"]],
      ["u.id <- o.posts[].author[] as a { . <- a.‸ }", ["name", "address", "posts"]],
      ["u.id <- { a: [i.‸] }", ["id", "filter"]],
      ["alias x <- { a: [i.filter] }\nu.id <- x.a[0].‸", ["city"]],
      ["alias x <- { a: x.a }\nu.id <- x.a.‸", []],
      ["o <- { posts: u.posts[] as p { .‸ } }", ["title", "author"]],
      ["u.id <- g catch error.‸", ["message", "code", "status", "headers", "body"]],
      ["alias error <- i.filter\nu.id <- g catch error.‸", ["city"]],
      ["# o.‸", []],
      ['u.path <- "o.‸"', []],
    ] as const) {
      it(JSON.stringify(typed), async () => {
        expect(await labels(inBridge(typed))).to.deep.equal(expected);
      });
    }

    for (const [text, expected] of [
      ["‸", ["bridge", "tool", "define", "const", "version"]],
      ["bridge ‸", ["Query", "User", "Address", "Post"]],
      ["bridge Query.‸", ["user", "posts"]],
      ["tool x from api { on error <- error.‸ }", ["message", "code", "status", "headers", "body"]],
      ["tool x ‸", ["from"]],
      ["bridge Post.author {\r\n  with parent as p\r\n  .name <- p.‸", ["title", "author"]],
      ["define d {\n with output as o\n o.a <- 1\n o.b‸\n}", ["a"]],
    ] as const) {
      it(JSON.stringify(text), async () => expect(await labels(text)).to.have.members(expected));
    }

    it("the handles of a loop only inside it", async () => {
      const loop = (inside) => `o.posts <- u.posts[] as p {\nwith api as a\n.title <- ${inside}\n}`;
      expect(await labels(inBridge(loop(CARET)))).to.include.members(["p", "a", "u", "continue"]);
      const outside = await labels(inBridge(`${loop("1")}\nu.id <- ‸`));
      expect(outside).to.deep.equal([...HANDLES, "true", "false", "null", "not", "throw", "panic"]);
    });

    it("tools and defines, replacing the whole dotted name", async () => {
      const items = await editor.ask("completion", MAIN, inBridge("with std.st‸"));
      expect(items.map((it) => it.label)).to.include.members(["api.users", "greet", "context"]);
      expect(items.find((it) => it.label === "std.str.trim").textEdit.range).to.deep.equal({
        start: { line: 6, character: 7 },
        end: { line: 6, character: 13 },
      });
      expect(await labels("tool x from ‸"))
        .to.include("api")
        .and.not.include("greet");
    });

    it("every standard tool after std., and error only in a handler", async () => {
      expect(await labels(inBridge("u.id <- std.‸"))).to.have.members([...STD_CATALOG.keys()]);
      expect(await labels(inBridge("u.id <- g catch ‸"))).to.include("error");
      expect(await labels(inBridge("u.id <- ‸ catch 1"))).not.to.include("error");
    });

    it("both values and the names of arguments at the start of a call", async () => {
      expect(await labels(inBridge("u.id <- g(‸)"))).to.include.members(["i", "who"]);
    });

    it("without failing at each point of typing a bridge", async () => {
      const text =
        'bridge Query.user { with output as o\no.posts <- o?.x["k"][] as p { .a <- "{p.b}"\n' +
        ". <- std.arr.sum(p[].a[p], by = b).c catch { a: [error] } } }";
      for (let end = 0; end <= text.length; end++) {
        for (const method of ["hover", "definition"]) {
          await editor.ask(method, MAIN, text.slice(0, end) + CARET + text.slice(end));
        }
        expect(await labels(text.slice(0, end) + CARET)).to.be.an("array");
      }
    });
  });

  describe("goes to the definition of", () => {
    for (const [typed, file, target] of [
      ["o.name <- ‸u.name", MAIN, "with api.users as «u»"],
      ['alias n <- i.id\nu.path <- "😀{‸n}"', MAIN, "alias «n» <- i.id"],
      [
        "o.posts <- u.posts[] as u { .title <- u‸.title }",
        MAIN,
        "o.posts <- u.posts[] as «u» { .title <- u.title }",
      ],
      ["o <- u[] as p, n { . <- ‸n }", MAIN, "o <- u[] as p, «n» { . <- n }"],
      ["with std.str.trim\no.name <- std.s‸tr.trim:i.id", MAIN, "with «std.str.trim»"],
      ["o.name <- ‸g(who <- i.id).text", MAIN, "with greet as «g»"],
      ["o.name <- g(who <- ‸i.id).text", MAIN, "with input as «i»"],
      ["o.name <- g(w‸ho = x).text", "my shop/shared.bridge", "{i«.who»}"],
      ["o.name <- g(who = x).te‸xt", "my shop/shared.bridge", "o«.text»"],
      ["o <- { name: [‸u.name] }", MAIN, "with api.users as «u»"],
      ["o.name <- u.names[‸i.id].first", MAIN, "with input as «i»"],
      ["u.id <- o.posts[].ti‸tle", "my shop/schema.graphql", "Post { «title»"],
      ["with api.us‸ers as v", "my shop/shared.bridge", "tool «api.users» from api"],
      ["}\ntool mine from a‸pi {", "my shop/shared.bridge", "tool «api» from"],
      ["with gre‸et as h", "my shop/shared.bridge", "define «greet»"],
      ["u.n <- c.lim‸its.page", "my shop/shared.bridge", "const «limits»"],
      ["o.address { .z‸ip <- 1 }", "my shop/schema.graphql", "street: String «zip»"],
      ["u.id <- i.fil‸ter", "my shop/schema.graphql", "ID!, «filter»"],
      ["}\nbridge Query.po‸sts {", "my shop/schema.graphql", "extend type Query { «posts»"],
      ["}\nbridge Po‸st.author {", "my shop/schema.graphql", "type «Post»"],
    ]) {
      it(JSON.stringify(typed), async () => {
        const { uri, range } = await editor.ask("definition", MAIN, inBridge(typed));
        expect(uri).to.equal(editor.uriOf(file));
        const text = FILES[file] ?? inBridge(typed).replace(CARET, "");
        const marks = [
          { range: { start: range.start, end: range.start }, newText: "«" },
          { range: { start: range.end, end: range.end }, newText: "»" },
        ];
        expect(TextDocument.applyEdits(TextDocument.create("", "", 0, text), marks)).to.include(
          target,
        );
      });
    }
  });

  it("shows a field's type and description, and a tool's block and comment", async () => {
    const hover = async (typed) =>
      (await editor.ask("hover", MAIN, inBridge(typed)))?.contents.value;
    expect(await hover("o.na‸me <- 1")).to.equal(
      "```bridge\nname: String\n```\n\nWhat friends call them.",
    );
    expect(await hover("with api as a\nundo ‸a <- u")).to.include("with api as a");
    expect(await hover("with api as a\nundo u <- ‸a(id = 1)")).to.include("with api as a");
    expect(await hover("with api as a\nforce ‸a")).to.match(
      /with api as a\n\ntool api from.*The shop's API\.$/s,
    );
    expect(await hover('alias a‸ <- "```"')).to.equal('````bridge\nalias a <- "```"\n````');
    expect(await hover("o.unkn‸own <- 1")).to.equal(undefined);
  });

  it("describes a standard tool, its arguments and the fields of error", async () => {
    for (const [typed, expected] of [
      ["u.id <- std.arr.s‸um(u.a)", /std\.arr\.sum \(sync\).*The sum of.*`by`: A dotted path/s],
      ["u.id <- s‸td.str.trim:u.a", /without surrounding white space/],
      ["o <- u[] as p, ‸n { . <- n }", /the position of `p`/],
      ["with std.arr.s‸um", /The sum of/],
      ["u.id <- std.num.round(1, dig‸its = 2)", /How many decimal places/],
      ["u.id <- g catch error.sta‸tus", /The HTTP status/],
    ] as const) {
      expect((await editor.ask("hover", MAIN, inBridge(typed))).contents.value).to.match(expected);
    }
  });

  it("formats a buffer, keeping its line breaks, and leaves a broken one alone", async () => {
    async function format(text) {
      const edits = await editor.ask("formatting", "untitled:Untitled-1", CARET + text);
      return TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits);
    }
    expect(await format('\uFEFF# 😀\r\nconst   a="😀"')).to.equal(
      '\uFEFF# 😀\r\nconst a = "😀"\r\n',
    );
    expect(await format("const   a=")).to.equal("const   a=");
  });
});
