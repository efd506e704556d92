import { join } from "node:path";
import { expect } from "chai";
import { reportAsText } from "../../lib/check/report.js";
import { checkFiles } from "../../lib/cli/check-files.js";
import { useScratchFolder } from "../support/cli.js";
import { wired } from "../support/graphql.js";

const text = { type: "string" };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items) => ({ type: "array", items });
const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const json = (schema) => ({ description: "-", content: { "application/json": { schema } } });
const answering = (schema, more = {}) => ({ responses: { 200: json(schema) }, ...more });
const query = (name, more = {}) => ({ name, in: "query", schema: text, ...more });

function description(customer: object = { id: text, name: text }) {
  const order = {
    id: text,
    customer_id: text,
    placed: { type: "string", format: "date" },
    old: { type: "string", deprecated: true },
    secret: { type: "string", writeOnly: true },
    lines: listOf(object({ sku: text, price: { type: "number" } })),
    payment: { oneOf: [object({ iban: text }), object({ last4: text })] },
    meta: { type: "object" },
    stock: { type: "object", additionalProperties: object({ count: { type: "integer" } }) },
    next: ref("Order"),
  };
  const place = object({ city: text }, { required: ["city"] });
  const twoVersions = {
    "application/json": { schema: object({ id: text }) },
    "application/vnd.shop.v2+json": { schema: object({ uuid: text }) },
  };
  const newOrder = object(
    {
      id: { ...text, readOnly: true },
      sku: text,
      from: ref("Place"),
      to: ref("Place"),
    },
    { required: ["id", "sku"] },
  );
  return JSON.stringify({
    openapi: "3.0.3",
    servers: [
      { url: "https://shop.example/{v}", variables: { v: { default: "v1", enum: ["v1", "v2"] } } },
    ],
    paths: {
      "/orders": {
        get: answering(object({ data: listOf(ref("Order")), more: text }), {
          parameters: [query("state", { required: true }), query("after"), query("sort[]")],
        }),
        post: answering(ref("Order"), {
          parameters: [query("dry"), { name: "X-Key", in: "header", required: true }],
          requestBody: { required: true, ...json(newOrder) },
        }),
      },
      "/orders/{id}": {
        get: { responses: { 200: json(ref("Order")), 404: json(object({ why: text })) } },
      },
      "/me": { get: { responses: { 200: { content: twoVersions } } } },
      "/search": {
        post: answering(listOf(text), { requestBody: json(object({ page: text })) }),
      },
      "/orders/count": { get: answering(object({ count: { type: "integer" } })) },
      "/reports/daily": { get: answering(text, { deprecated: true }) },
      "/customers": { get: answering(listOf(ref("Customer")), { parameters: [query("id")] }) },
      "/customers/{id}": { get: answering(ref("Customer")) },
    },
    components: { schemas: { Order: object(order), Customer: object(customer), Place: place } },
  });
}

const TOOL = `tool shop from std.httpCall {
  with context
  .baseUrl <- context.env.URL
  .http.openapi = "../shop.json"
}\n`;
const ORDER = 'shop.path <- "/orders/{i.id}"\n';
const ORDERS = 'shop.path = "/orders"  shop.state = P\n';
const POST = 'shop.method = POST  shop.path = "/orders"  shop.headers["x-key"] = a\n';
const BULK = 'shop.path = "/customers"  shop.id <- i.id  shop.http.batch.by = id\n';

describe("check against a description", () => {
  const folder = useScratchFolder();

  async function reportOn(bridges, sdl, options = {}, files = {}) {
    folder.write({
      "shop.json": description(),
      "api/a.bridge": TOOL + bridges,
      "api/a.graphql": `scalar JSON ${sdl}`,
      ...files,
    });
    const ignore = ["n-plus-one", "unbridged-field", "unused-handle"];
    return checkFiles([join(folder.path, "api")], { ignore, ...options });
  }

  async function problemsIn(wires, type = "JSON", types = "") {
    const root = wires.includes("POST") ? "Mutation" : "Query";
    const sdl = `type Query { a: Int } type Mutation { a: Int }
      extend type ${root} { it(id: ID, to: JSON): ${type} } ${types}`;
    const bridge = wired(`${root}.it`, `with shop\n${wires}`);
    const { problems } = await reportOn(bridge, sdl);
    return problems.map(({ code, message, hint }) => `${code}: ${message}. ${hint}`);
  }

  // Each is right with the first word, and wrong with the second.
  for (const [wires, right, wrong, code, hint = right] of [
    [`${ORDER} o <- shop.@`, "placed", "plaecd", "unknown-result"],
    [`${ORDER} o <- shop.@`, "customer_id", "customerId", "unknown-result"],
    [`${ORDER} o <- shop.@`, "id", "secret", "unknown-result"],
    [`${ORDER} o <- shop?.next.next?.lines[0].@ ?? 1`, "sku", "skus", "unknown-result"],
    [`${ORDER} o <- shop.lines[] as l { .a <- l.@ }`, "sku", "skus", "unknown-result"],
    [`${ORDER} alias a <- shop.next catch null  o <- "{a.@}"`, "id", "ids", "unknown-result"],
    [`${ORDER} o <- shop  o.b = 1  o.c <- o.b + o.@`, "id", "ids", "unknown-result"],
    [`${ORDER} o <- [shop.payment.iban, shop.payment.@]`, "last4", "last5", "unknown-result"],
    [`${ORDER} o <- [shop.meta.any, shop.stock[i.id].@]`, "count", "cuont", "unknown-result"],
    [`${ORDER} o <- std.arr.first(shop.lines).@`, "sku", "skus", "unknown-result"],
    [`${ORDER} o <- std.arr.sum(shop.lines, by = "@")`, "price", "prize", "unknown-result"],
    [`${ORDER} o <- std.arr.filter(shop.lines, @ = "a")`, "sku", "skus", "unknown-result"],
    [`${ORDER} o <- std.arr.keyBy(shop.lines, by = "sku").a.@`, "sku", "skus", "unknown-result"],
    [`${ORDER} o <- std.obj.entries(shop.stock)[0].value.@`, "count", "cuont", "unknown-result"],
    [`${ORDER} o <- std.obj.camelCase(shop).next.@`, "customerId", "customer_id", "unknown-result"],
    [
      `${ORDER} o <- std.obj.decode(shop, shape = "O", shapes = { "O": { "keys": { "buyer": "customer_id" } } }).@`,
      "buyer",
      "customer_id",
      "unknown-result",
    ],
    [
      `${ORDER} shop.http.response = full  o <- [shop.body.why, shop.body.@]`,
      "id",
      "ids",
      "unknown-result",
    ],
    [`${ORDER} shop.http.response = full  o <- shop.@`, "status", "id", "unknown-result"],
    [`${ORDERS} shop.http.pages.items = data  o <- shop[0].@`, "id", "ids", "unknown-result"],
    [`${ORDERS} shop.http.pages.items = @  o <- shop`, "data", "date", "unknown-result"],
    [`${BULK} o <- shop.@`, "name", "nmae", "unknown-result"],
    [`${BULK} shop.http.batch.many = true  o <- shop@.name`, "[0]", "", "list-mismatch"],
    [`${ORDERS} o <- shop@[] as x { . <- x }`, ".data", "", "list-mismatch", '"data"'],
    ['shop.path = "/orders/@"  o <- shop.count', "count", "7", "unknown-result", "It has: id"],
    [
      'shop.path <- "/@/{i.id}"  o <- shop',
      "v1/orders",
      "v1/order",
      "unknown-endpoint",
      "/orders/{id}",
    ],
    ['shop.path <- "/@/{i.id}"  o <- shop', "reports", "report", "unknown-endpoint"],
    // The variable in baseUrl may hold a part of the path.
    ['shop.path = "/count"  o <- shop.@', "count", "cuont", "unknown-result"],
    ['shop.path = "/@"  o <- shop', "7", "custmers", "unknown-endpoint", "GET /customers"],
    [
      'shop.baseUrl <- "{i.id}/api"  shop.path = "/@"  o <- shop',
      "customers",
      "custmers",
      "unknown-endpoint",
      "GET /customers",
    ],
    [
      'shop.baseUrl <- "http://x@"  shop.path = "/count"  o <- shop',
      "{+i.id}",
      "",
      "unknown-endpoint",
      "Did you mean",
    ],
    ['shop.baseUrl = "http://x/v1/@"  o <- shop', "customers", "custmers", "unknown-endpoint"],
    [`${ORDER} shop.method = @  o <- shop`, "get", "HEAD", "unknown-endpoint", "GET /orders/{id}"],
    ['shop.path = "/orders@"  o <- shop', "?state=P", "", "missing-parameter", "Wire .state"],
    [`${ORDERS} shop.@ <- [1]  o <- shop`, "sort", "srot", "unknown-parameter"],
    [
      `${POST} shop.sku = a  shop.@ = true  o <- shop`,
      "http.query.dry",
      "dry",
      "unknown-parameter",
    ],
    [`${POST} @  o <- shop`, "shop.sku = a", "", "missing-parameter", "Wire .sku"],
    [
      `${POST} shop.http.body <- { sku: 1, to: @ }  o <- shop`,
      "i.to",
      "{}",
      "missing-parameter",
      "to.city",
    ],
    [
      `${POST.replace("x-key", "@")} shop.sku = a  o <- shop`,
      "X-KEY",
      "key",
      "missing-parameter",
      "x-key",
    ],
    [
      `${POST} shop.sku = a  shop.from.city = a  shop.to <- @  o <- shop`,
      "{ city: 1 }",
      "{}",
      "missing-parameter",
      "to.city",
    ],
    [
      `${POST.replace("/orders", "/orders?@=1")} shop.sku = a  o <- shop`,
      "dry",
      "dyr",
      "unknown-parameter",
    ],
    [
      'shop.method = POST  shop.path = "/search"  shop.page = 1  shop.http.pages.page = @  o <- shop',
      "page",
      "paeg",
      "unknown-parameter",
      'no parameter "paeg"',
    ],
    [
      `${ORDERS} shop.http.pages.page = after  @  o <- shop`,
      "shop.http.pages.items = data",
      "",
      "list-mismatch",
      "items to data",
    ],
    ['shop.path = "/@/customers"  o <- shop', "v2", "v3", "unknown-endpoint", "GET /customers"],
    ['shop.path = "/me"  o <- [shop.id, shop.@]', "uuid", "uid", "unknown-result", "Did you mean"],
    [
      'shop.method = POST  shop.path = "/search"  shop.http.pages.page = page  @  o <- shop',
      "shop.page = 1",
      "",
      "unknown-parameter",
      "in the body",
    ],
    [
      `${ORDER} o <- std.obj.decode(shop.lines, shape = "@", shapes = { "L": {} })`,
      "[L]",
      "L",
      "list-mismatch",
    ],
    [
      `${ORDER} o <- std.obj.decode(shop, shape = "@", shapes = { "O": {} })`,
      "O",
      "[O]",
      "list-mismatch",
      '"O"',
    ],
    [`${ORDER} o <- shop.@`, "id", "old", "deprecated", "replaces"],
    ['shop.path = "/@"  o <- shop', "customers", "reports/daily", "deprecated", "replaces"],
  ]) {
    it(`finds ${code} in: ${wires.split("\n").at(-1).replace("@", wrong)}`, async () => {
      expect(await problemsIn(wires.replace("@", right))).to.deep.equal([]);
      const problems = await problemsIn(wires.replace("@", wrong));
      expect(problems.map((it) => it.split(":")[0])).to.deep.equal([code]);
      expect(problems[0]).to.include(hint);
    });
  }

  for (const wires of [
    "shop.path <- i.id  o <- shop.anything",
    'shop.path <- "/{+i.id}"  o <- shop.anything',
    `${ORDER} shop.method <- i.id  shop.http.write = false  o <- shop.anything`,
    `${ORDER} alias a <- shop catch { failed: true }  o <- a.failed`,
    'shop.path = "/orders"  shop <- i.to  o <- shop.data',
    `${ORDER} shop.http.response = text  o <- shop.length`,
  ]) {
    it(`is silent where it is unsure: ${wires}`, async () => {
      expect(await problemsIn(wires)).to.deep.equal([]);
    });
  }

  for (const [fields, code, more = ""] of [
    ["id: ID next: Order lines: [Line] stock: JSON", undefined],
    ["total: Int", "unknown-result"],
    ["total: Int!", "missing-field"],
    ["lines: Line", "list-mismatch"],
    ["id: [ID]", "list-mismatch"],
    ["id: Boolean", "type-mismatch"],
    ["placed: Int", "type-mismatch"],
    ["next: ID", "type-mismatch"],
    ["total: Int", undefined, "o.total = 1"],
    ["total: Int tax: Int", "unknown-result", "o.total = 1"],
  ]) {
    it(`holds a whole object to { ${fields} } ${more}`, async () => {
      const types = `type Order { ${fields} } type Line { sku: String }`;
      const problems = await problemsIn(`${ORDER} o <- shop  ${more}`, "Order", types);
      expect(problems.map((it) => it.split(":")[0])).to.deep.equal(code ? [code] : []);
    });
  }

  const JOIN_SDL = `type Query { orders: [Order] }
    type Order { id: ID next: Order buyer: String label: String first: Line }
    type Line { code: String }`;
  const joins = (key = "customer_id", sku = "sku") =>
    wired("Query.orders", `with shop  ${ORDERS} o <- shop.data`) +
    wired(
      "Order.buyer",
      `with shop  with parent as p  shop.path <- "/customers/{p.${key}}"
      alias buyer <- shop catch { name: "?" }  o <- buyer.name`,
    ) +
    wired("Order.label", "with parent as p  o <- p.id") +
    wired("Order.first", "with parent as p  o <- p.lines[0]") +
    wired("Line.code", `with parent as p  o <- p.${sku}`);

  it("follows a type through parents", async () => {
    expect((await reportOn(joins(), JOIN_SDL)).problems).to.deep.equal([]);
    const { problems } = await reportOn(joins("customerId", "skus"), JOIN_SDL);
    expect(problems.map(({ hint, affects }) => [hint, affects.fields])).to.deep.equal([
      ['Did you mean "customer_id"?', ["Order.buyer"]],
      ['Did you mean "sku"?', ["Line.code"]],
    ]);
  });

  it("follows a type through the parent of an entity", async () => {
    const sdl = `directive @key(fields: String!) on OBJECT
      ${JOIN_SDL.replace("type Order", 'type Order @key(fields: "id")')}`;
    const entity = wired("Order.__resolveReference", `with shop  ${ORDER} o <- shop  o.own = 1`);
    expect((await reportOn(joins(), sdl)).problems).to.deep.equal([]);
    expect((await reportOn(joins("own") + entity, sdl)).problems).to.deep.equal([]);
    const { problems } = await reportOn(joins("customerId"), sdl);
    expect(problems.map(({ hint }) => hint)).to.deep.equal(['Did you mean "customer_id"?']);
  });

  it("knows the fields of what stands in on an error", async () => {
    const codesFor = async (field) => {
      const bridges = `tool who from shop { .path = "/customers/1"  on error = { "failed": true } }
        ${wired("Query.a", `with who  o <- who.${field}`)}`;
      const { problems } = await reportOn(bridges, "type Query { a: JSON }");
      return problems.map(({ code }) => code);
    };
    expect(await codesFor("failed")).to.deep.equal([]);
    expect(await codesFor("nmae")).to.deep.equal(["unknown-result"]);
  });

  it("holds a whole object to each member that its __typename can name", async () => {
    const types = "union U = A | B  type A { id: ID }  type B { plaecd: ID }";
    const problemsWith = (name) =>
      problemsIn(`${ORDER} o <- shop  o.__typename <- ${name}`, "U", types);
    expect(await problemsWith("i.id")).to.deep.equal([]);
    expect((await problemsWith('i.id ? "A" : "B"')).join()).to.include("cannot supply B.plaecd");
  });

  it("reports what a whole object lacks at its wire", async () => {
    const bridge = wired("Query.who", 'with shop  shop.path = "/customers/1"\no <- shop\n');
    const { problems } = await reportOn(bridge, "type Query { who: Who } type Who { age: Int }");
    const lines = (TOOL + bridge).split("\n");
    expect(lines[problems[0].location.startLine - 1]).to.equal("o <- shop");
  });

  it("offers what a new description adds for what it drops", async () => {
    const hintsFor = async (customer) => {
      const contract = new Map([["shop", join(folder.path, "next.json")]]);
      const files = {
        "shop.json": description({ name: text, game: text }),
        "next.json": description({ game: text, ...customer }),
      };
      const bridge = wired("Query.a", 'with shop  shop.path = "/customers/1"  o <- shop.name');
      const { problems } = await reportOn(bridge, "type Query { a: ID }", { contract }, files);
      return problems.map(({ hint }) => hint);
    };
    expect(await hintsFor({ title: text })).to.deep.equal(["The new description adds: title."]);
    expect((await hintsFor({})).join()).to.include("adds no other field");
  });

  it("says what a change breaks, also behind a fallback", async () => {
    const options = {
      contract: new Map([["shop", join(folder.path, "next.json")]]),
      operations: [join(folder.path, "web")],
      persisted: join(folder.path, "manifest.json"),
    };
    const report = await reportOn(joins(), JOIN_SDL, options, {
      "next.json": description({ id: text, fullName: text }),
      "manifest.json": JSON.stringify({ a1: "{ orders { buyer } }", a2: "{ orders { id } }" }),
      "web/page.graphql": "query Page { orders { next { ...Who } } } query Ids { orders { id } }",
      "web/deep/who.graphql": "fragment Who on Order { buyer }",
    });
    expect(report.problems.map(({ code, affects }) => [code, affects])).to.deep.equal([
      ["unknown-result", { fields: ["Order.buyer"], operations: ["a1", "Page"] }],
    ]);
    expect(reportAsText(report)).to.include(
      "It affects Order.buyer, and so the operations a1, Page",
    );
  });

  it("knows that an endpoint has moved, whatever baseUrl may hold", async () => {
    const contract = new Map([["shop", join(folder.path, "next.json")]]);
    const files = { "next.json": description().replace('"/me"', '"/users/me"') };
    const bridge = wired("Query.a", 'with shop  shop.path = "/me"  o <- shop.id');
    const { problems } = await reportOn(bridge, "type Query { a: ID }", { contract }, files);
    expect(problems.map(({ code }) => code)).to.deep.equal(["unknown-endpoint"]);
  });

  it("knows that a field has gone from an object that may have others", async () => {
    const open = (fields) =>
      description(fields).replace('"Customer":{', '"Customer":{"additionalProperties":true,');
    const bridge = wired("Query.who", 'with shop  shop.path = "/customers/1"  o <- shop');
    const sdl = "type Query { who: Who } type Who { name: String undeclared: Int }";
    const contract = new Map([["shop", join(folder.path, "next.json")]]);
    const files = { "shop.json": open({ name: text }), "next.json": open({ id: text }) };
    const { problems } = await reportOn(bridge, sdl, { contract }, files);
    expect(problems.map(({ affects }) => affects.fields)).to.deep.equal([["Who.name"]]);
  });

  it("names the fields that read a broken one through their parent", async () => {
    const bridges =
      wired("Query.order", `with shop  ${ORDER} o.key <- shop.ids  o.id <- shop.id`) +
      wired("Order.label", "with parent as p  o <- p.key");
    const sdl = "type Query { order(id: ID): Order } type Order { id: ID label: String }";
    const { problems } = await reportOn(bridges, sdl);
    expect(problems.map(({ affects }) => affects.fields)).to.deep.equal([["Order.label"]]);
  });

  it("is inherited, and replaced for the children of a tool", async () => {
    const bridges = `tool who from shop { .path = "/customers/1" }\n${wired("Query.a", "with who  o <- who.name")}`;
    const files = { "next.json": description({ id: text }) };
    const contract = new Map([["shop", join(folder.path, "next.json")]]);
    expect((await reportOn(bridges, "type Query { a: ID }", {}, files)).problems).to.be.empty;
    expect((await reportOn(bridges, "type Query { a: ID }", { contract })).problems).to.have.length(
      1,
    );
    const misspelt = { contract: new Map([["shoop", "x"]]) };
    const error = await reportOn(bridges, "type Query { a: ID }", misspelt).catch((it) => it);
    expect(error.message).to.include('Did you mean "shop"?');
  });

  it("reports a broken description at the wire that names it", async () => {
    const bridge = wired("Query.a", `with shop  shop.path = "/x"  o <- shop`);
    const { problems } = await reportOn(
      bridge,
      "type Query { a: ID }",
      {},
      { "shop.json": '{\n "a": }' },
    );
    expect(problems.map(({ code, location }) => [code, location.startLine])).to.deep.equal([
      ["unreadable-description", 4],
    ]);
    expect(problems[0].message).to.include("shop.json:2");
  });
});
