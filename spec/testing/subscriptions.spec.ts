import { expect } from "chai";
import { rejection } from "../support/engine.js";
import { bridge, ENV, fails, oneTest, passes, useProject } from "./project.js";

const SCHEMA = `type Query { a: JSON }
  type Subscription { state: JSON @poll(seconds: 3600)  ticks: JSON }`;
const FEED = "with shop\nshop.path = /feed\nshop.http.response = events\no <- shop";
const [STATE, TICKS] = ["subscription { state }", "subscription { ticks }"];

describe("bridgeflow test, with subscriptions", () => {
  const project = useProject();
  const gateway = (stream = FEED) =>
    project.gateway(
      bridge("Subscription.state", "with shop\nshop.path = /state\nshop.cache = 60\no <- shop") +
        bridge("__Subscribe.ticks", stream) +
        bridge("Subscription.ticks", 'with parent as e\no <- e.event == "ping" ? null : e.data'),
      SCHEMA,
    );
  beforeEach(() => gateway());

  const run = (query, lines, options?) =>
    project.run(ENV + oneTest(lines.join("\n"), query), options);
  const upstream = (...entries) => `upstream: [${entries.map((it) => `{ ${it} }`).join(", ")}]`;
  const polls = (...values) =>
    upstream(...values.map((it) => `request: GET /state, response: ${it}`));
  const events = (field, ...values) =>
    `expect: { events: [${values.map((it) => `{ data: { ${field}: ${it} } }`).join(", ")}] }`;

  it("polls until the entries are used up, with no wait and no cache between", async () => {
    passes(await run(STATE, [polls(1, 1, 2), events("state", 1, 2)]));
  });

  it("shows an event that differs, is missing or is too many", async () => {
    fails(
      await run(STATE, [polls(1, 2), events("state", 1, 3)]),
      "The answer of event 2",
      "- 3",
      "+ 2",
    );
    fails(await run(STATE, [polls(1), events("state", 1, 3)]), "sent 1 event, not 2", '- {"data"');
    fails(await run(STATE, [polls(1, 2), events("state", 1)]), '+ {"data":{"state":2}}');
  });

  it("ends at a poll that uses no entry", async () => {
    const listed = upstream("request: GET /state, response: 1", "request: GET /other");
    fails(await run(STATE, [listed, events("state", 1)]), "GET /state was requested again");
  });

  it("takes an event stream that breaks and is opened again, and covers both bridges", async () => {
    const listed = upstream(
      "request: GET /feed, events: [{ id: 1, data: { n: 1 } }, { event: ping, data: 0 }], fail: connection",
      'request: GET /feed, requestHeaders: { Last-Event-ID: 1 }, events: [{ data: "a\\nb" }]',
    );
    const result = await run(TICKS, [listed, events("ticks", "{ n: 1 }", '"a\\nb"')], {
      coverage: true,
    });
    passes(result);
    const missed = result.coverage.items.filter(({ count }) => count === 0);
    expect(missed.map(({ name }) => name)).to.eql(["Subscription.state"]);
  });

  it("shows how the request that opens a stream again differs from its entry", async () => {
    const listed = upstream(
      "request: GET /feed, events: [{ id: 1, data: 1 }], fail: connection",
      "request: GET /feed, requestHeaders: { Last-Event-ID: 2 }, events: [{ data: 2 }]",
    );
    const result = await run(TICKS, [listed, events("ticks", 1, 2)]);
    fails(result, "GET /feed is not as its entry has it");
    expect(result.printed).not.to.match(/was not requested|did not end/);
  });

  it("takes any data but no error, if a test lists no events", async () => {
    const status = "expect: { status: 200 }";
    passes(await run(STATE, [polls(1, 2), status]));
    const failing = upstream(
      "request: GET /state, response: 1",
      "request: GET /state, status: 403",
    );
    fails(await run(STATE, [failing, status]), "The errors of event 2");
  });

  it("takes NDJSON as text", async () => {
    passes(
      await run(TICKS, [upstream('request: GET /feed, response: "1\\n2"'), events("ticks", 1, 2)]),
    );
  });

  it("has a refusal, at the start or later, as the last event", async () => {
    const refused = "request: GET /feed, status: 403";
    const error = "{ errors: [{ code: UPSTREAM_HTTP_ERROR }] }";
    passes(await run(TICKS, [upstream(refused), `expect: { events: [${error}] }`]));
    const later = upstream("request: GET /feed, events: [{ id: 1, data: 1 }]", refused);
    passes(await run(TICKS, [later, `expect: { events: [{ data: { ticks: 1 } }, ${error}] }`]));
    fails(await run(TICKS, [later, events("ticks", 1, 2)]), "The errors of event 2");
  });

  it("gives up on a tool's endless stream, for which a list can stand in", async () => {
    project.tools("export async function* feed() { for (;;) yield { data: 1 }; }");
    gateway("with feed\no <- feed");
    fails(await run(TICKS, [events("ticks", 1)]), "The subscription did not end");
    passes(await run(TICKS, ["tools: { feed: { result: [{ data: 2 }] } }", events("ticks", 2)]));
  });

  it("refuses keys that do not fit", async () => {
    const mistakeIn = async (query, line) => (await rejection(run(query, [line]))).message;
    expect(await mistakeIn(STATE, "expect: { data: 1 }")).to.include("List them under events");
    expect(await mistakeIn("{ a }", events("a", 1))).to.include("Only a subscription has events");
    const entry = (keys) => mistakeIn(TICKS, upstream(`request: GET /feed, ${keys}`));
    expect(await entry("events: [], response: 1")).to.include("both response and events");
    expect(await entry('events: [{ id: "a\\nb", data: 1 }]')).to.include("a line break");
  });

  it("sends nothing under --record and --live, and says so", async () => {
    const refused = await project.real(ENV + oneTest("", STATE), { record: true });
    fails(refused, "--record cannot tell how long to listen");
    await project.record(ENV + oneTest(polls(1, 2), STATE));
    expect(project.saved()).to.match(/events:[^]*state: 1[^]*state: 2/);
    const live = await project.real(undefined, { live: true });
    passes(live);
    expect(live.printed).to.include("--live did not send its requests");
    expect(project.upstream.requests).to.eql([]);
  });
});
