import { expect } from "chai";
import { explainFiles } from "../../lib/cli/explain-files.js";
import { loadGateway } from "../../lib/server/load-gateway.js";
import { createHttpCall } from "../../lib/index.js";
import { runCli, useScratchFolder } from "../support/cli.js";
import { wired } from "../support/graphql.js";

const call = (name, path, more = "") =>
  `with shop as ${name}  ${name}.path <- "${path}"  ${more}\n`;
const write = (name, path) => call(name, path, `${name}.method = POST`);

const FILES = {
  "a.graphql": `
    directive @policy(policies: [[String!]!]!) on FIELD_DEFINITION
    type Query { order: Order orders: [Order] secret: Int @policy(policies: [["staff"]]) }
    extend type Query { found: Found }
    union Found = Order | Gift
    type Gift { id: Int }
    type Mutation { pay: Int ship: [Int] }
    type Order { id: Int buyer: Int stock: [Int] price: Int owner: Int note: Int rate: Int both: Int }`,
  "a.bridge": [
    'tool shop from std.httpCall { .baseUrl = "https://shop.example" }\n',
    wired(
      "Query.order",
      `${call("order", "/order")} ${call("buyer", "/buyers/{order.id}")}
      ${call("price", "/price")} ${call("spare", "/spare")}
      o.id <- order.id  o.buyer <- buyer.id  o.price <- price.none ?? spare.id  o.both <- spare.id
      o.stock <- order.rows[] as row { ${call("stock", "/stock/{row.id}")} . <- stock.id }`,
    ),
    wired("Query.orders", `${call("all", "/orders")} o <- all.rows`),
    wired("Query.found", `${call("it", "/found")} o <- it`),
    wired("Query.secret", `${call("it", "/secret")} o <- it.id`),
    wired("__Policy.staff", `${call("staff", "/staff")} o <- staff.id == 1`),
    wired(
      "Order.owner",
      `with parent as p ${call("owners", "/owners")} owners.id <- p.id
      owners.http.batch { .by = id  .rows = rows }  o <- owners.id`,
    ),
    wired("Order.note", `with parent as p ${call("note", "/notes/{p.id}")} o <- note.id`),
    wired("Order.rate", 'with shop memoize  shop.path = "/rate"  o <- shop.id'),
    wired("Mutation.pay", `${write("a", "/hold")} ${write("b", "/pay")} force a  force b  o = 1`),
    wired(
      "Mutation.ship",
      `${call("all", "/orders")} o <- all.rows[] as row {
        ${call("ok", "/ok/{row.id}")} ${write("ship", "/ship/{row.id}")}
        alias kept <- ok.id || continue  force ship  . <- row.id }`,
    ),
  ].join(""),
};

describe("bridgeflow explain", () => {
  const folder = useScratchFolder({ shared: true });
  before(() => folder.write(FILES));

  /** The upstream answers only when the gateway can do nothing else, so requests come in rounds. */
  async function requestsOf(query) {
    const [requests, waiting] = [[], []];
    let [round, isDone] = [1, false];
    async function send(url, { method }) {
      requests.push(`${round} ${method} ${new URL(url).pathname.replace(/\d/g, "{}")}`);
      await new Promise((answer) => waiting.push(answer));
      return Response.json({ id: 1, rows: [{ id: 1 }, { id: 2 }] });
    }
    const tools = { std: { httpCall: createHttpCall(send) } };
    const gateway = await loadGateway(folder.path, {
      tools,
      logger: {},
      context: () => ({ auth: {} }),
    });
    const headers = { "content-type": "application/json" };
    const answer = gateway
      .fetch("http://gateway.test/graphql", {
        method: "POST",
        headers,
        body: JSON.stringify({ query }),
      })
      .finally(() => (isDone = true));
    while (!isDone) {
      for (let turn = 0; turn < 50; turn++) await new Promise(setImmediate);
      if (waiting.length > 0) round++;
      for (const release of waiting.splice(0)) release();
    }
    expect((await (await answer).json()).errors).to.equal(undefined);
    await gateway.close();
    return requests.sort();
  }

  for (const query of [
    "{ order { id } }",
    "{ order { buyer stock } }",
    "{ order { price } }",
    "{ order { price both } }",
    "{ order { id } order { buyer note } other: order { id } }",
    "{ order { id buyer @skip(if: true) } }",
    "{ orders { owner note rate } }",
    "{ secret order { id } }",
    "mutation { pay ship }",
  ]) {
    it(`tells the requests of ${query}`, async () => {
      const { calls } = await explainFiles([folder.path], { query });
      const told = calls.flatMap(({ round, method, path, per }) =>
        new Array(per === "element" ? 2 : 1).fill(`${round} ${method} ${path}`),
      );
      expect(told.sort()).to.deep.equal(await requestsOf(query));
    });
  }

  it("names an --operation-name that the query lacks", async () => {
    const options = { query: "query Page { secret }", operationName: "Paeg" };
    const error = await explainFiles([folder.path], options).catch((it) => it);
    expect(error.message).to.equal('The query has no operation "Paeg"');
  });

  it("marks a call that only one member of a union makes", async () => {
    const query = "{ found { ... on Order { note } } }";
    const { calls } = await explainFiles([folder.path], { query });
    expect(calls.map(({ path, conditional }) => [path, conditional])).to.deep.equal([
      ["/found", false],
      ["/notes/{}", true],
    ]);
  });

  it("marks writes and conditions, and names the fields", async () => {
    const explain = (query) => runCli(["explain", folder.path, "--query", query]);
    expect((await explain("{ order { id price note } }")).stdout.replace(/ +/g, " ")).to.equal(
      `Round 1
 shop GET /order once for Order.id, Order.note
 shop GET /price once for Order.price
Round 2
 shop GET /spare once, on a condition for Order.price
Round 3
 shop GET /notes/{} once for Order.note

4 calls in 3 rounds\n`,
    );
    expect((await explain("mutation { pay }")).stdout).to.include("once, writes");
    expect((await explain("{ order { idd } }")).stderr).to.include('Did you mean "id"?');
  });
});
