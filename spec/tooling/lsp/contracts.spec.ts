import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { TextDocument } from "vscode-languageserver-textdocument";
import { useScratchFolder } from "../../support/cli.js";
import { CARET, startEditor } from "./client.js";

const text = { type: "string" };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items) => ({ type: "array", items });
const object = (properties) => ({ type: "object", properties });
const json = (schema) => ({ description: "-", content: { "application/json": { schema } } });
const answering = (schema, more = {}) => ({ responses: { 200: json(schema) }, ...more });
const query = (name, more = {}) => ({ name, in: "query", schema: text, ...more });

function description(customer: object = object({ name: text, city: text })) {
  const order = object({
    id: text,
    old: { ...text, deprecated: true, description: "Use `id`." },
    customer: ref("Customer"),
    lines: listOf(object({ sku: text, price: { type: "number", description: "In cents." } })),
  });
  const body = object({ note: text, to: object({ zip: text }), rows: listOf(object({ n: text })) });
  return JSON.stringify({
    openapi: "3.0.3",
    servers: [{ url: "https://shop.example/v1" }],
    paths: {
      "/orders": {
        get: answering(listOf(ref("Order")), {
          parameters: [query("state", { required: true, description: "Which." }), query("a.b")],
        }),
        post: answering(ref("Order"), {
          parameters: [query("dry"), { name: "X-Key", in: "header" }],
          requestBody: json(body),
        }),
      },
      "/orders/{id}": { get: answering(ref("Order"), { summary: "One order." }) },
      "/daily": { get: answering(text, { deprecated: true }) },
    },
    components: { schemas: { Order: order, Customer: customer } },
  });
}

// Loaded into the server, to write down each file that it opens.
const READ_LOG = `import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
const { createReadStream } = fs;
fs.createReadStream = (path, ...rest) => {
  fs.appendFileSync("reads.log", path + "\\n");
  return createReadStream(path, ...rest);
};
syncBuiltinESMExports();`;

const SCHEMA = `scalar JSON
type Query { it(id: ID): JSON, order(id: ID): Order }
type Order { id: ID, city: String }`;
const toolOf = (file, base = "<- context.url") => `tool shop from std.httpCall {
  with context
  .baseUrl ${base}
  .http.openapi = "./${file}"
}\n`;
const TOOL = toolOf("shop.json");
const bridge = (wires, name = "Query.it") =>
  `bridge ${name} {\n  with shop\n  with input as i\n  with output as o\n  ${wires}\n}\n`;
const ORDER = 'shop.path <- "/orders/{i.id}"\n  ';
const POST = 'shop.method = POST\n  shop.path = "/orders"\n  ';
const OF_ORDER = ["id", "old", "customer", "lines"];
const SETTINGS = ["baseUrl", "http", "path", "method", "headers", "cache"];

describe("the language server with a description", () => {
  const folder = useScratchFolder();
  let editor;

  beforeEach(async () => {
    folder.write({ "shop.json": description(), "a.graphql": SCHEMA, "log.mjs": READ_LOG });
    const preload = pathToFileURL(join(folder.path, "log.mjs"));
    editor = await startEditor(folder.path, [], { NODE_OPTIONS: `--import=${preload}` });
  });
  afterEach(() => editor.stop());

  const complete = (blocks, tool = TOOL) => editor.ask("completion", "a.bridge", tool + blocks);
  const labels = async (blocks, tool = TOOL) =>
    (await complete(blocks, tool)).map((it) => it.label);
  const hover = async (wires) =>
    (await editor.ask("hover", "a.bridge", TOOL + bridge(wires)))?.contents.value;
  const readsOf = (name) =>
    readFileSync(join(folder.path, "reads.log"), "utf8").split(`/${name}\n`).length - 1;
  const announce = () => editor.notify("workspace/didChangeWatchedFiles", { changes: [] });

  it("completes result fields at any depth, in lines that are not finished", async () => {
    for (const [wires, expected] of [
      ["o <- shop.‸", OF_ORDER],
      ["o <- shop?.customer.na‸", ["name", "city"]],
      ["alias c <- shop.customer catch null\n o <- c.‸", ["name", "city"]],
      ["o <- shop.lines[] as l {\n .a <- l.‸\n }", ["sku", "price"]],
      ["o <- shop.lines[].‸", ["sku", "price"]],
      ["o <- std.arr.first(shop.lines).‸", ["sku", "price"]],
      ["o <- std.str.toUpperCase(shop.lines[0].‸", ["sku", "price"]],
      ['o <- "to {shop.customer.‸', ["name", "city"]],
      ["o.a <- (\n o.b <- 1\n o.c <- shop.‸", OF_ORDER],
      ["o <- shop.lines.‸", []],
    ]) {
      expect(await labels(bridge(ORDER + wires)), wires).to.eql(expected);
    }
  });

  it("follows a result into `parent`, and into and out of a define", async () => {
    const producer = bridge(`${ORDER}o <- shop`, "Query.order");
    const child =
      "bridge Order.city {\n with parent as p\n with output as o\n o <- p.customer.‸\n}";
    expect(await labels(producer + child)).to.eql(["name", "city"]);

    const define = (wire) => `define d {\n with input as i\n with output as o\n ${wire}\n}\n`;
    const user = (wire) => bridge(`with d\n ${ORDER}d.order <- shop\n ${wire}`);
    expect(await labels(define("o <- i.order.‸") + user("o <- d"))).to.eql(OF_ORDER);
    expect(await labels(define("o <- i.order") + user("o <- d.‸"))).to.eql(OF_ORDER);
  });

  it("completes parameters, headers and body fields", async () => {
    for (const [wires, expected] of [
      ['shop.path = "/orders"\n shop.‸', ["state", ...SETTINGS]],
      [`${POST}shop.‸`, ["note", "to", "rows", ...SETTINGS]],
      [`${POST}shop.http.query.‸`, ["dry"]],
      [`${POST}shop.headers.‸`, ["x-key"]],
      [`${POST}shop.http.body.to.‸`, ["zip"]],
      [`${POST}shop.to {\n .‸\n }`, ["zip"]],
      [`${POST}shop.rows <- i.id[] as r {\n .‸\n }`, ["n"]],
      [`${POST}o <- shop(note = 1, to.‸`, ["zip"]],
      [`${POST}o <- shop(http.query.‸)`, ["dry"]],
    ]) {
      expect(await labels(bridge(wires)), wires).to.have.members(expected);
    }
    expect(await labels(bridge(`${POST}o <- shop(no‸)`))).to.include.members(["note", "i"]);
    expect(await labels('tool all from shop {\n .path = "/orders"\n .‸\n}')).to.include("state");
  });

  it("completes the paths that have the call's method, behind its base", async () => {
    const ofGet = ["/orders", "/orders/{id}", "/daily"];
    const onServer = ofGet.map((it) => `/v1${it}`);
    const open = bridge('shop.path = "‸\n o <- "a"');
    expect(await labels(open)).to.eql(ofGet);
    expect(await labels(bridge('shop.path = "/‸"\n shop.method = POST'))).to.eql(["/orders"]);
    expect(await labels(bridge('o <- shop(path = "/o‸'))).to.eql(ofGet);
    expect(await labels('tool unused from shop {\n .path = "‸"\n}')).to.eql(ofGet);
    expect(await labels(bridge('shop.path = "/v1/‸"'))).to.eql(onServer);
    expect(await labels(open, toolOf("shop.json", '= "https://a.example"'))).to.eql(onServer);
    expect(await labels(open, toolOf("shop.json", '= "https://a.example/v1/"'))).to.eql(ofGet);
    expect(await labels(bridge('shop.path <- "/orders/{i.‸}"'))).to.eql(["id"]);
    expect(await labels(bridge('o.path = "‸"\n o.a <- shop'))).to.eql([]);
    expect(await labels(bridge('# shop.path = "‸'))).to.eql([]);
  });

  it("writes a path with the quotes and the arrow that it needs", async () => {
    for (const wire of ['shop.path = "/or‸', 'shop.path = "/or‸ders"', "shop.path = /or‸"]) {
      const item = (await complete(bridge(wire))).find(({ label }) => label === "/orders/{id}");
      const document = TextDocument.create("", "", 0, TOOL + bridge(wire.replace(CARET, "")));
      const edited = TextDocument.applyEdits(document, [
        item.textEdit,
        ...item.additionalTextEdits,
      ]);
      expect(edited).to.equal(TOOL + bridge('shop.path <- "/orders/{id}"'));
    }
  });

  it("offers only paths when a slash has made the editor ask", async () => {
    const context = { triggerKind: 2, triggerCharacter: "/" };
    const askAfter = async (wire) => {
      const [before, after] = (TOOL + bridge(wire)).split(CARET);
      await editor.type("a.bridge", before + after);
      const position = TextDocument.create("", "", 0, before).positionAt(before.length);
      const textDocument = { uri: editor.uriOf("a.bridge") };
      return editor.request("textDocument/completion", { textDocument, position, context });
    };
    expect(await askAfter('shop.path = "/‸"')).to.have.length(3);
    expect(await askAfter("o <- 4 /‸")).to.eql([]);
  });

  it("shows descriptions and deprecation", async () => {
    expect(await hover(`${ORDER}o <- shop.lines[0].pr‸ice`)).to.match(/price: number.*In cents/s);
    expect(await hover(`${ORDER}o <- shop.cus‸tomer.name`)).to.contain("customer: Customer");
    expect(await hover(`${ORDER}o <- shop.o‸ld`)).to.match(/Deprecated.*Use `id`/s);
    expect(await hover('shop.path = "/orders" shop.st‸ate = a')).to.match(/required.*Which/s);
    expect(await hover('shop.path <- "/ord‸ers/{i.id}"')).to.match(
      /GET \/orders\/{id}.*One order/s,
    );
    expect(await hover('shop.path = "/da‸ily"')).to.contain("Deprecated");
    expect(await hover(`${ORDER}o <- shop.no‸ne`)).to.equal(undefined);
    const items = await complete(bridge(`${ORDER}o <- shop.‸`));
    expect(items.filter(({ tags }) => tags).map(({ label }) => label)).to.eql(["old"]);
  });

  it("reports what the description lacks, and reads it again only when it changes", async () => {
    for (const word of ["c", "ci", "cit", "citi"]) {
      await complete(bridge(`${ORDER}o.city <- shop.customer.${word}‸`, "Query.order"));
      await editor.diagnostics("a.bridge");
    }
    const [problem] = await editor.diagnostics("a.bridge", 1);
    expect(problem.code).to.equal("unknown-result");
    expect(problem.message).to.match(/"citi".*\nDid you mean "city".*\nIt affects Order\.city\.$/);
    expect(readsOf("shop.json")).to.equal(1);

    folder.write({ "shop.json": description(object({ citi: text })) });
    await announce();
    await editor.diagnostics("a.bridge", 0);
    expect(readsOf("shop.json")).to.equal(2);
  });

  it("reports a missing or broken description at its name, until it is mended", async () => {
    const typeAgain = async () => {
      await editor.type("a.bridge", toolOf("new.json") + bridge(`${ORDER}o <- shop.id`));
      return editor.diagnostics("a.bridge");
    };
    const [missing] = await typeAgain();
    expect(missing.code).to.equal("unreadable-description");
    expect(missing.range.start.line).to.equal(3);

    folder.write({ "new.json": "{}" });
    await typeAgain();
    const reads = readsOf("new.json");
    expect((await typeAgain())[0].message).to.contain("not an OpenAPI description");
    expect(readsOf("new.json")).to.equal(reads);

    folder.write({ "new.json": description() });
    expect(await typeAgain()).to.eql([]);
    rmSync(join(folder.path, "new.json"));
    expect(await typeAgain()).to.have.length(1);
  });

  it("notices the files that a description refers to", async () => {
    const blocks = bridge(`${ORDER}o <- shop.customer.first‸`);
    folder.write({ "shop.json": description({ $ref: "./customer.json" }) });
    expect(await labels(blocks)).to.eql([]);
    await editor.diagnostics("a.bridge", 1);

    folder.write({ "customer.json": JSON.stringify(object({ first: text })) });
    await announce();
    await editor.diagnostics("a.bridge", 0);
    folder.write({ "customer.json": JSON.stringify(object({ second: text })) });
    expect(await labels(blocks)).to.eql(["second"]);
  });
});
