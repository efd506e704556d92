import { expect } from "chai";
import { buildSchema, Source } from "graphql";
import { checkGateway } from "../../lib/check/index.js";
import { wired } from "../support/graphql.js";

const API = 'with std.httpCall as api  api.baseUrl = "https://feed.example"';
const EVENTS = `${API}  api.http.response = events`;
const STREAM = wired("__Subscribe.ticks", `${EVENTS}  api.of <- i.of  o <- api`);
const READER = wired("Live.ticks", "with parent as event  o.price <- event.data.price");
const POLL = "@poll(seconds: 5)";

function problemsOf(text, directive = "", onPrice = "") {
  const sdl = `directive @poll(seconds: Float!) on FIELD_DEFINITION
    schema { query: Query subscription: Live } type Query { a: Int }
    type Live { ticks(of: ID): Tick ${directive} }
    type Tick { price: Int ${onPrice} }`;
  const schema = buildSchema(new Source(sdl, "a.graphql"));
  const sources = [{ filename: "a.bridge", text: text + wired("Query.a", "o = 1") }];
  return checkGateway(sources, { schema, ignore: ["unused-handle"] }).problems.map(
    ({ code, filename, location, message }) =>
      `${filename}:${location.startLine} ${code}: ${message}`,
  );
}

describe("check: subscriptions", () => {
  it("accepts a stream and a poll", () => {
    expect(problemsOf(STREAM + READER)).to.eql([]);
    expect(problemsOf(wired("Live.ticks", `${API}  o.price <- api.price`), POLL)).to.eql([]);
  });

  it("holds a __Subscribe bridge to its field and that field's arguments", () => {
    expect(problemsOf(STREAM.replace("<- i.of", "<- i.off") + READER)).to.eql([
      'a.bridge:4 unknown-argument: Live.ticks has no argument "off"',
    ]);
    expect(problemsOf(STREAM.replace("ticks", "tick") + READER)).to.eql([
      'a.bridge:1 unknown-field: Live has no field "tick"',
      "a.bridge:6 subscription: Live.ticks has no source of events",
    ]);
    const schema = buildSchema("type Query { a: Int }");
    expect(checkGateway([{ text: STREAM }], { schema }).problems[0].code).to.equal("unknown-type");
  });

  it("finds a field with no bridge, or with two sources", () => {
    expect(problemsOf(STREAM)).to.eql([
      "a.graphql:3 unbridged-field: Live.ticks has no bridge, and fails when it is asked for",
    ]);
    expect(problemsOf(STREAM + READER, POLL)).to.eql([
      "a.bridge:1 subscription: Live.ticks has @poll, so this bridge never runs",
    ]);
  });

  it("only warns of a field whose events the user's own server may give", () => {
    const schema = buildSchema("type Query { a: Int } type Subscription { b: Int }");
    const text = wired("Query.a", "o = 1") + wired("Subscription.b", "o = 1");
    const { problems } = checkGateway([{ text }], { schema, ignore: ["unused-handle"] });
    expect(problems.map(({ code, severity }) => [code, severity])).to.eql([
      ["subscription", "warning"],
    ]);
  });

  it("finds each wrong @poll", () => {
    expect(problemsOf(READER, "@poll(seconds: 0)", POLL)).to.eql([
      "a.graphql:3 subscription: @poll takes seconds from 0.01 to 86400",
      "a.graphql:4 subscription: @poll belongs on a field of Subscription",
    ]);
  });

  it("finds a stream outside a __Subscribe bridge", () => {
    expect(problemsOf(wired("Live.ticks", `${EVENTS}  o <- api`), POLL)).to.eql([
      'a.bridge:4 subscription: http.response = "events" gives a stream, which Live.ticks cannot read',
    ]);
  });

  it("finds a read into a stream, and a loop over one", () => {
    const giving = (wire) => problemsOf(STREAM.replace("o <- api", wire) + READER);
    expect(giving("o <- api.data")).to.eql([
      'a.bridge:4 subscription: "api" is a stream, which has no field "data"',
    ]);
    expect(giving("o <- api[] as event { .data <- event.data }")).to.eql([
      'a.bridge:4 subscription: "api" is a stream, which no loop can read',
    ]);
    expect(giving("o <- i.of ? api : null")).to.eql([]);
  });

  it("finds a write in a poll, but not a POST that reads or a write for an event", () => {
    const posting = (more = "") =>
      wired("Live.ticks", `${API}  api.method = POST  ${more}  o <- api`);
    expect(problemsOf(posting(), POLL)).to.eql([
      'a.bridge:4 polled-write: "api" is a write, which each poll of Live.ticks would make again',
    ]);
    expect(problemsOf(posting("api.http.write = false"), POLL)).to.eql([]);
    expect(problemsOf(STREAM + posting())).to.eql([]);
  });
});
