import { expect } from "chai";
import { TextDocument } from "vscode-languageserver-textdocument";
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
      ["‸", [...HANDLES, "with", "alias", "force"]],
      ["force ‸", HANDLES],
      ["with api ‸", ["as", "memoize"]],
      ["with api as ‸", []],
      ["u.id <- i.id ‸", ["and", "or", "catch", "as"]],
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

    it("without failing at each point of typing a bridge", async () => {
      const text =
        'bridge Query.user { with output as o\no.posts <- o?.x["k"][] as p { .a <- "{p.b}" } }';
      for (let end = 0; end <= text.length; end++) {
        for (const method of ["hover", "definition"])
          await editor.ask(method, MAIN, text.slice(0, end) + CARET + text.slice(end));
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
      ["with std.str.trim\no.name <- std.s‸tr.trim:i.id", MAIN, "with «std.str.trim»"],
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
    expect(await hover("with api as a\nforce ‸a")).to.match(
      /with api as a\n\ntool api from.*The shop's API\.$/s,
    );
    expect(await hover('alias a‸ <- "```"')).to.equal('````bridge\nalias a <- "```"\n````');
    expect(await hover("o.unkn‸own <- 1")).to.equal(undefined);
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
