import { once } from "node:events";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { buildHTTPExecutor } from "@graphql-tools/executor-http";
import { expect } from "chai";
import { parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { bridgeTransform, createGateway } from "../../lib/index.js";
import { manualTool, turns } from "../support/control.js";
import { rejection } from "../support/engine.js";
import { batchOf, documentOf, echo, errorsOf, failing } from "../support/graphql.js";
import { listingLogger, range, schemaOf, wired } from "../support/graphql.js";
import { startApollo, startYoga } from "../support/graphql-servers.js";
import { startUpstream } from "../support/upstream.js";

const sdl = "type Query { q(id: String): Pair } type Pair { a: String b: String }";

let running = [];
async function kept(starting) {
  running.push(await starting);
  return running.at(-1);
}
async function closeAll() {
  await Promise.all(running.map((server) => server.close()));
  running = [];
}

/** Sends 200 requests, none of which is answered until all of them have reached the tool. */
async function expectIsolation(start, source, requestFor) {
  let release;
  let arrived = 0;
  const everyone = new Promise((done) => (release = done));
  async function gate({ token }) {
    if (++arrived === 200) release();
    await everyone;
    return { token };
  }
  const block = `tool session from whoami {\n with context\n .token <- context.token\n}`;
  const text =
    wired("Query.q", `with gate\n with context\n gate.token <- ${source}\n o.a <- gate.token`) +
    wired("Pair.b", `with parent as p\n with session memoize\n session.a <- p.a\n o <- session.a`);
  const whoami = batchOf((input) => input);
  const tools = { gate, whoami };
  const server = await kept(start(schemaOf({ sdl, text: text + block, tools, trace: "full" })));

  const tokens = range(200).map((n) => `token-${n}`);
  const query = "query ($id: String) { q(id: $id) { a b } }";
  const results = await Promise.all(tokens.map((token) => server.post(query, requestFor(token))));
  for (const [n, { data, extensions, text: body }] of results.entries()) {
    expect(data).to.deep.equal({ q: { a: tokens[n], b: tokens[n] } });
    expect(extensions.traces.map((trace) => trace.tool)).to.deep.equal(["gate", "session"]);
    expect([...new Set(body.match(/token-\d+/g))]).to.deep.equal([tokens[n]]);
  }
  expect(whoami.inputs).to.have.length(200);
}

/** A Yoga plugin that executes every request with one context object. */
const sharing = (contextValue) => ({
  onExecute: ({ executeFn, setExecuteFn }) =>
    setExecuteFn((args) => executeFn({ ...args, contextValue })),
});
const servers = {
  Yoga: {
    start: startYoga,
    startShared: (schema) => startYoga(schema, { plugins: [sharing({ isShared: true })] }),
    toolMessage: "Unexpected error.",
  },
  "Apollo Server": {
    start: startApollo,
    startShared: (schema, shared = { isShared: true }) =>
      startApollo(schema, { context: async () => shared }),
    signalMapper: (context) => context.signal,
    toolMessage: "private",
  },
};

for (const [name, { start, startShared, signalMapper, toolMessage }] of Object.entries(servers)) {
  describe(`GraphQL over HTTP (${name})`, () => {
    afterEach(closeAll);
    const serve = (body, options) =>
      kept(start(schemaOf({ sdl, text: wired("Query.q", body), signalMapper, ...options })));

    it("shows a throw, and leaves a tool's error to the server's masking", async () => {
      const body = 'with bad\n o.a <- i.id ?? throw "No id"\n o.b <- bad.b';
      const server = await serve(body, { tools: { bad: failing("private") } });
      const result = await server.post("{ q { a b } }");
      expect(errorsOf(result)).to.deep.equal(["q.a: No id", `q.b: ${toolMessage}`]);
      expect([result.status, result.data]).to.deep.equal([200, { q: { a: null, b: null } }]);
    });

    const upstreamFailures = {
      "an error status": [{ status: 401 }, "7", { code: "UPSTREAM_HTTP_ERROR", status: 401 }],
      "a body that is not JSON": [
        { body: "s3cret{", headers: { "content-type": "application/json" } },
        "7",
        { code: "UPSTREAM_REQUEST_FAILED" },
      ],
      "a refused connection": [undefined, "7", { code: "UPSTREAM_REQUEST_FAILED" }],
      "a bad value in a URL": [{}, "..", { code: "BAD_USER_INPUT" }],
    };
    for (const [title, [reply, id, extensions]] of Object.entries(upstreamFailures)) {
      it(`shows no URL, header, body or source for ${title}`, async () => {
        const secrets = { json: { why: "s3cret" }, headers: { "x-why": "s3cret" } };
        const upstream = await kept(startUpstream(() => ({ ...secrets, ...reply })));
        const logger = listingLogger();
        const server = await serve(
          `with std.httpCall as api\n api.baseUrl = "${upstream.url}"\n api.headers.key = "s3cret"
          api.path <- "/s3cret/{i.id}"\n o.a = "fine"\n o.b <- api.b`,
          { logger },
        );
        if (!reply) await upstream.close();
        const { status, text, data, errors } = await server.post(`{ q(id: "${id}") { a b } }`);
        expect([status, data]).to.deep.equal([200, { q: { a: "fine", b: null } }]);
        expect(errors[0].extensions).to.include(extensions);
        expect(text).not.to.match(/s3cret|127\.0\.0\.1|test\.bridge/);
        expect(logger.lines.at(-1).place).to.match(/^test\.bridge:\d+:\d+$/);
      });
    }

    it("aborts the tools in flight when the client disconnects", async () => {
      const slow = manualTool();
      const server = await serve("with slow\n o.a <- slow.a", { tools: { slow } });
      const client = new AbortController();
      const answer = rejection(server.post("{ x: q { a } y: q { a } }", client));
      while (slow.calls.length < 2) await turns();
      const signals = slow.calls.map((call) => call.context.signal);
      expect(signals.map((signal) => signal.aborted)).to.deep.equal([false, false]);
      client.abort();
      await Promise.all([answer, ...signals.map((signal) => once(signal, "abort"))]);
      expect(signals.map((signal) => signal.aborted)).to.deep.equal([true, true]);
    });

    it("keeps the data and traces of 200 concurrent requests apart", () =>
      expectIsolation(start, "context.token", (token) => ({ headers: { token } })));

    it("keeps them apart when they share a context object", () =>
      expectIsolation(startShared, "context.isShared ? i.id : null", (id) => ({
        variables: { id },
      })));

    it("answers 100 entities of a subgraph with one batch, and fails one alone", async () => {
      const typeDefs = parse('type Book @key(fields: "id") { id: ID! title: String stock: Int }');
      const books = batchOf(({ id }) => (id === "13" ? new Error("gone") : { title: `b${id}` }));
      const stock = echo();
      const body = `with books\n with stock\n books.id <- i.id\n force books
        o.id <- i.id\n o.title <- books.title\n o.stock <- stock.n`;
      const document = documentOf(wired("Book.__resolveReference", body));
      const options = { tools: { books, stock } };
      const server = await kept(
        start(bridgeTransform(buildSubgraphSchema({ typeDefs }), document, options)),
      );

      const ids = range(100).map(String);
      const { data, errors } = await server.post(
        "query ($all: [_Any!]!) { _entities(representations: $all) { ... on Book { id title } } }",
        { variables: { all: ids.map((id) => ({ __typename: "Book", id })) } },
      );
      const expected = ids.map((id) => (id === "13" ? null : { id, title: `b${id}` }));
      expect(data._entities).to.deep.equal(expected);
      expect(errors.map((error) => error.path)).to.deep.equal([["_entities", 13]]);
      expect([books.inputs.map((batch) => batch.length), stock.inputs]).to.deep.equal([[100], []]);
    });
  });
}

describe("useBridgeTracing", () => {
  afterEach(closeAll);

  it("keeps a bridge that starts after its answer out of the next request's traces", async () => {
    const [late, slow] = [manualTool(), manualTool()];
    const schema = schemaOf({
      sdl: `${sdl} extend type Query { late: Pair must: Int! }`,
      resolvers: { Query: { late: () => late({ name: "late" }), must: failing() } },
      text:
        wired("Query.q", "with slow\n slow.name <- i.id\n o.a <- slow.name") +
        wired("Pair.b", "with earlier\n o <- earlier.b"),
      tools: { slow, earlier: echo() },
      trace: "basic",
    });
    const server = await kept(servers.Yoga.startShared(schema));
    expect((await server.post("{ late { b } must }")).data).to.equal(null);

    const next = server.post('{ q(id: "next") { a } }');
    while (slow.calls.length === 0) await turns();
    await late.finish("late");
    await slow.finish("next");
    expect((await next).extensions.traces.map((trace) => trace.tool)).to.deep.equal(["slow"]);
  });
});

describe("a subscription on Yoga", () => {
  it("treats each event as a request, even if the same payload is sent again", async () => {
    let count = 0;
    const payload = { tick: {} };
    async function* subscribe() {
      yield* [payload, payload];
    }
    const schema = schemaOf({
      sdl: `${sdl} type Subscription { tick: Pair }`,
      resolvers: { Subscription: { tick: { subscribe } } },
      text: wired("Pair.a", "with next memoize\n o <- next.n"),
      tools: { next: async () => ({ n: ++count }) },
    });
    const executor = buildHTTPExecutor({ fetch: createYoga({ schema }).fetch });
    const seen = [];
    const events = await executor({ document: parse("subscription { tick { a again: a } }") });
    for await (const { data } of events) seen.push(data.tick.a + data.tick.again);
    expect(seen).to.deep.equal(["11", "22"]);
  });
});

describe("createGateway", () => {
  const body = "with geocoder as g\n with context\n g.q <- i.id\n o.a <- g.q\n o.b <- context.b";
  function ask(options) {
    const all = { tools: { geocoder: echo() }, context: { b: "given" }, ...options };
    const gateway = createGateway(sdl, documentOf(wired("Query.q", body)), all);
    const executor = buildHTTPExecutor({ fetch: gateway.fetch });
    return executor({ document: parse('{ q(id: "Berlin") { a b } }') });
  }

  it("answers buildHTTPExecutor, with traces", async () => {
    const { data, extensions } = await ask({ trace: "full" });
    expect(data).to.deep.equal({ q: { a: "Berlin", b: "given" } });
    expect(extensions.traces).to.have.length(1);
    expect(extensions.traces[0]).to.deep.include({ tool: "geocoder", input: { q: "Berlin" } });
  });

  it("adds no extensions while tracing is off", async () => {
    expect(await ask({ trace: "off" })).to.have.keys("data");
  });
});
