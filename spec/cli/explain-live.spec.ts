import { expect } from "chai";
import { explainFiles } from "../../lib/cli/explain-files.js";
import { explanationAsText } from "../../lib/tooling/explain/text.js";
import { useScratchFolder } from "../support/cli.js";
import { rejection } from "../support/engine.js";
import { wired } from "../support/graphql.js";

const get = (path, more = "") => `with shop  shop.path = "${path}"  ${more}  o <- shop`;

describe("bridgeflow explain, with live data", () => {
  const folder = useScratchFolder({ shared: true });
  before(() =>
    folder.write({
      "a.graphql": `type Query { order: Order }  type Order { id: Int note: Int }
        type Subscription { sold: Order  order: Order @poll(seconds: 5)  idle: Int }`,
      "a.bridge": [
        'tool shop from std.httpCall { .baseUrl = "https://shop.example" }\n',
        wired("Query.order", get("/order")),
        wired("Order.note", get("/note")),
        wired("Subscription.order", get("/order")),
        wired("__Subscribe.sold", get("/feed", "shop.http.response = events")),
        wired("Subscription.sold", "with parent as event  o <- event.data"),
      ].join(""),
    }),
  );
  const explain = (query) => explainFiles([folder.path], { query });
  const linesOf = async (query) => explanationAsText(await explain(query)).split(/\n+/);

  it("shows the stream's call, and then those of each event", async () => {
    expect(await linesOf("subscription { sold { note } }")).to.eql([
      "At the start:",
      "Round 1",
      "  shop  GET /feed  once  for Subscription.sold",
      "1 call in 1 round",
      "For each event:",
      "Round 1",
      "  shop  GET /note  once  for Order.note",
      "1 call in 1 round",
    ]);
  });

  it("shows a poll as the query that it repeats", async () => {
    const query = "subscription { order { id note } }";
    const { calls, eachPoll } = await explain(query);
    expect(calls).to.eql([]);
    expect(eachPoll.calls.map(({ path }) => path)).to.have.members(["/order", "/note"]);
    expect((await linesOf(query))[0]).to.equal("For each poll, every 5 seconds:");
  });

  it("refuses a field that has no source of events", async () => {
    const { message } = await rejection(explain("subscription { idle }"));
    expect(message).to.equal("Subscription.idle needs either @poll or a bridge __Subscribe.idle");
  });

  it("has the same calls with @defer as without", async () => {
    const deferred = await explain("{ order { id ... @defer { note } } }");
    expect(deferred).to.eql(await explain("{ order { id note } }"));
  });
});
