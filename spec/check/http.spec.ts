import { expect } from "chai";
import { buildSchema } from "graphql";
import { createHttpCall } from "../../lib/core.js";
import { checkGateway, checkSources } from "../../lib/check/index.js";
import { standInTools } from "../support/cases.js";

const tools = { ...standInTools(), ownHttp: createHttpCall() };
const schema = buildSchema(`
  scalar JSON
  input Patch { name: String, code: String! }
  input Full { code: String! }
  type Row { id: ID, name: String, rows: [Row] }
  type Query { q: Row }
  type Mutation { m(id: ID!, name: String, patch: Patch, full: Full, list: [Patch!]): Row  raw: JSON }
`);

const textOf = (body, blocks = "", operation = "Mutation.m") => `${blocks}
  tool shop from std.httpCall { .baseUrl = "https://shop.example" }
  bridge ${operation} { with input as i  with output as o  with shop as r  force r\n${body} }`;

/** Rows of `[body, what each finding's message and hint include, blocks]`. */
function describeRows(code, title, options, rows) {
  describe(`check: ${code}, ${title}`, () => {
    for (const [body, expected, blocks] of rows) {
      it(`${expected.length > 0 ? "finds" : "accepts"}: ${body}`, () => {
        const all = checkSources([{ text: textOf(body, blocks) }], options);
        expect(all.filter(({ severity }) => severity === "error")).to.deep.equal([]);
        const found = all.filter((it) => it.code === code).map((it) => `${it.message} ${it.hint}`);
        expect(found, found.join("\n")).to.have.length(expected.length);
        for (const [index, text] of expected.entries()) expect(found[index]).to.include(text);
      });
    }
  });
}

const post = "r.method = POST";

describeRows("http-input", "names", {}, [
  ['r.baseURL = "https://a.example"', ['"baseUrl"']],
  ['r.url = "/users"', ['"path"']],
  ['r.baseUrl = "https://a.example/v1" r.url <- "/users/{i.id}"', ['"path"']],
  ['r.path = "/shorten" r.url <- i.url', []],
  ['r.baseUrl = "https://a.example/shorten" r.url <- i.url', []],
  ["r.header.accept = json", ['"headers"']],
  ["r.header = Title", []],
  ["r.query.q <- i.q", ['"http.query"']],
  ["r.params.q <- i.q", ['"http.query"']],
  [`${post} r.query.q <- i.q`, ['"http.query"']],
  [`${post} r.query.match.title <- i.q r.params.a = 1`, []],
  [`${post} r.query = "{ me }"`, []],
  [`${post} r.body <- i`, ['"http.body"']],
  [`${post} r.body <- { name: i.name }`, ['"http.body"']],
  [`${post} r.body.name <- i.name`, ['"http.body"']],
  [`${post} r.body <- i.text`, []],
  [`${post} r.title = a r.body.html <- i.text`, []],
  [`${post} r.http.body { .url = "/a" .baseURL = a .header.x = 1 .query.x = 1 .body <- i }`, []],
  ['r.http.query { .url = "/a" .baseURL = a .header.x = 1 .query.x = 1 .retry = 1 }', []],
  ["r.http.retry = 3", ['"retries"']],
  ['r.http = { "timeout": 3 }', ['"timeoutMs"']],
  ["r.http.batch { .by = id .maxsize = 3 }", ['"http.batch.maxsize"']],
  ["r.http.pages = true r.http.lists.ids = comma r.http.login.request.pin = 1", []],
  ['r.http { .response = xml .xmlLists = ["a"] .partTypes.a = "text/csv" .write = true }', []],
  ['r.http.xmlList = ["a"]', ['"xmlLists"']],
  ['r.path = "/users/:id"', ["{i.id}"]],
  ['r.path <- "/{i.org}/users/:user"', ["{i.user}"]],
  ['r.path <- "/jobs/{i.id}:cancel?at=/:x"', []],
  ["o <- std.httpCall(baseURL <- i.url)", ['"baseUrl"']],
  ["with mine mine.baseURL = a mine.http.retry = 1", []],
  ["with t as a with t as b", ['"retries"'], "tool t from shop { .http.retry = 1 }"],
]);

const patch = "r.method = PATCH";

describeRows("http-input", "nulls, without a schema", {}, [
  [`${patch} r.name <- i.name r.code <- i.code`, []],
  [`${patch} r.name = null`, []],
  [`${patch} r <- i.patch`, []],
  [`${patch} alias a <- { b: i.patch } r.name <- a.b.name`, []],
  [`${patch} r.http.body <- i.patch r.http.query.id <- i.id r.path <- i.path`, []],
  [`${patch} r.done = true r.name <- i.name ?? "none" r.user.name <- i.name`, []],
  [`${patch} r.name <- i.name r.headers.Content-Type = "multipart/form-data"`, []],
  [`${post} r.name <- i.name`, []],
]);

describeRows("http-input", "with a schema", { schema }, [
  [`${patch} r.id <- i.id r.code <- i.patch.code`, []],
  [`${patch} r.id <- i.id r.name <- i.patch.name`, []],
  [`${patch} r <- i.patch`, []],
  [`${patch} r <- i.full`, []],
  ["o.rows <- i.list[] as x { . <- r(method = PATCH, code <- x.code) }", []],
  ["o.rows <- i.list[] as x { . <- r(method = PATCH, name <- x.name) }", []],
  [`${post} r.body <- i.patch`, ['"http.body"']],
  [`${post} r.body <- i.name`, []],
]);

describe("the problems of a gateway", () => {
  it("are all that the checks find, each with its severity", () => {
    const text = textOf("r.http.retry = 1 o.nam <- r.name o.id <- i.id");
    const options = { schema, tools, ignore: ["unbridged-field"] };
    const found = checkGateway([{ filename: "a.bridge", text }], options).problems;
    expect(found.map(({ severity, code }) => `${severity} ${code}`)).to.deep.equal([
      "warning http-input",
      "error unknown-field",
    ]);
  });
});
