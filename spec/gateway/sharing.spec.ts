import { expect } from "chai";
import fc from "fast-check";
import { createGateway } from "../../lib/index.js";
import { useScratchFolder } from "../support/cli.js";
import { documentOf, range, wired } from "../support/graphql.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";

const SDL = `
  type Query { item(id: Int): Item, fresh: String, own: String, full: String, cookie: String }
  type Mutation { write: String }
  type Item {
    url: String, user: String, all: String, host: String, team: String, defined: String
    secret: String @requiresScopes(scopes: [["hr"]])
    child: Item
  }`;

const ITEM = `with api  with context as c  with teamOf as d  alias headers <- c.headers
  o.url <- api.url  o.secret <- api.url
  o.user <- c.headers.x-user  o.team <- c.auth?.team  o.defined <- d
  o.all <- std.json.stringify(c.headers)  o.host <- headers.host`;

const bridgesFor = ({ url }) => `
  tool api from std.httpCall { .baseUrl = "${url}"  .http.dedupe = true }
  define teamOf { with context  with output as o  o <- context.profile.team }
  ${wired("Query.item", `${ITEM}  api.id <- i.id`)}
  ${wired("Item.child", `${ITEM}  api.language <- c.headers.accept-language`)}
  ${wired("Query.fresh", `with std.httpCall as h  h.baseUrl = "${url}"  o <- h.url`)}
  ${wired("Query.own", "with api  with own  own.in <- api.url  o <- own")}
  ${wired("Query.full", "with api  api.http.response = full  o <- api.body.url")}
  ${wired("Query.cookie", "with api  with std.response as r  r.cookies.a = b  o <- api.url")}
  ${wired("Mutation.write", "with own  o <- own")}`;

describe("identical queries in flight", () => {
  let upstream, gateway, lines, release;
  const hold = () => {
    const held = new Promise((resolve) => (release = resolve));
    upstream.respond = ({ url }) => held.then(() => ({ json: { url } }));
  };
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  let arrivals = 0;
  beforeEach(() => {
    hold();
    lines = [];
    arrivals = upstream.requests.length = 0;
    gateway = createGateway(SDL, documentOf(bridgesFor(upstream)), {
      tools: { own: async () => "own" },
      accessLog: true,
      logger: { info: (fields) => lines.push(fields) },
      context({ headers }) {
        arrivals++;
        const [scope, team] = [headers["x-scope"], headers["x-team"]];
        return { auth: scope && { scope, team }, profile: { team: team ?? null } };
      },
    });
  });

  async function ask(query, { variables, headers, host = "a.test", signal } = {}) {
    const response = await gateway.fetch(`http://${host}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query, variables }),
      signal,
    });
    return response.json();
  }

  /** Those that shared an execution made no call of their own. */
  const executions = () => lines.filter(({ kind, calls }) => kind === "query" && calls > 0).length;

  async function together(requests) {
    const expected = arrivals + requests.length;
    const answers = Promise.all(requests.map((request) => ask(...(request as [string]))));
    await until(() => arrivals === expected);
    release();
    return answers;
  }

  it("each get what they would have got alone", async () => {
    const leaves = fc.subarray(["user", "all", "host", "team", "defined", "secret"]);
    const queries = fc.tuple(leaves, leaves).map(([outer, inner]) => {
      const child = `child @include(if: $deep) { url ${inner.join(" ")} }`;
      return `query ($id: Int, $deep: Boolean!) { item(id: $id) { url ${outer.join(" ")} ${child} } }`;
    });
    const text = fc.constantFrom("hr", "x");
    const names = ["x-user", "x-scope", "x-team", "accept-language"];
    const caller = fc.record({
      variables: fc.record({ id: fc.constantFrom(1, null), deep: fc.boolean() }),
      headers: fc.record(Object.fromEntries(names.map((it) => [it, text])), { requiredKeys: [] }),
      host: fc.constantFrom("a.test", "b.test"),
    });
    const callers = fc.array(caller, { minLength: 12, maxLength: 12 });
    const property = fc.asyncProperty(queries, callers, async (query, all) => {
      hold();
      const answers = await together(all.map((it) => [query, it]));
      for (const [index, it] of all.entries()) {
        expect(answers[index]).to.deep.equal(await ask(query, it));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  async function countExecutions(query, headersOf?) {
    const answers = await together(
      range(4).map((index) => [
        query,
        { headers: { "x-request-id": `${index}`, ...headersOf?.(index) } },
      ]),
    );
    expect(answers[0].errors).to.equal(undefined);
    expect(lines.map(({ requestId }) => requestId)).to.have.members(["0", "1", "2", "3"]);
    return lines.filter(({ shared }) => !shared).length;
  }

  it("share one execution, whatever differs that the plan does not read", async () => {
    expect(await countExecutions("{ item { url } }", (n) => ({ "x-user": `${n}` }))).to.equal(1);
    expect(executions()).to.equal(1);
  });

  it("share by the values that the plan reads", async () => {
    const headersOf = (n) => ({ "x-user": `${n % 2}` });
    expect(await countExecutions("{ item { url user } }", headersOf)).to.equal(2);
  });

  for (const field of ["fresh", "own", "full", "cookie"]) {
    it(`share nothing if they select ${field}`, async () => {
      expect(await countExecutions(`{ item { url } ${field} }`)).to.equal(4);
    });
  }

  it("share no execution that began before a write ended", async () => {
    const before = ask("{ item { url } }");
    await until(() => upstream.requests.length === 1);
    await ask("mutation { write }");
    await Promise.all([before, together([["{ item { url } }"]])]);
    expect(lines.filter(({ shared }) => shared)).to.be.empty;
  });

  describe("with a deadline", () => {
    const QUERY = "{ item { user url } }";
    const partial = { item: { user: null, url: null } };
    const realNow = Date.now;
    const folder = useScratchFolder();
    afterEach(() => {
      Date.now = realNow;
      release();
    });

    function useDeadline(deadline, context = () => {}) {
      gateway = createGateway(SDL, documentOf(bridgesFor(upstream)), {
        deadline,
        accessLog: true,
        logger: { info: (fields) => lines.push(fields) },
        context: () => (arrivals++, context()),
      });
    }

    it("answer with what they have, also the one whose time is up first", async () => {
      const now = realNow();
      Date.now = () => now;
      let letFirstIn;
      const late = new Promise<void>((resolve) => (letFirstIn = resolve));
      useDeadline(500, () => (arrivals === 1 ? late : undefined));
      const first = ask(QUERY);
      await until(() => arrivals === 1);
      const second = ask(QUERY);
      await until(() => arrivals === 2);
      letFirstIn();
      for (const { data, errors } of await Promise.all([first, second])) {
        expect([data, errors[0].extensions.code]).to.deep.equal([partial, "OPERATION_TIMEOUT"]);
      }
      expect(lines.filter(({ shared }) => shared)).to.have.length(1);
    });

    it("are each counted as having passed it", async () => {
      const call = `with std.httpCall as h  h.baseUrl = "${upstream.url}"  h.http.dedupe = true`;
      folder.write({
        "a.graphql": "type Query { url: String }",
        "a.bridge": wired("Query.url", `${call}  o <- h.url`),
      });
      const server = await startServe([folder.path, "--metrics", "--deadline", "1500"]);
      try {
        await server.query("{ __typename }");
        await Promise.all(range(4).map(() => server.query("{ url }")));
        const { text } = await server.send({ path: "/metrics" });
        expect(text).to.include('bridgeflow_limit_hits_total{limit="deadline"} 4');
      } finally {
        await server.stop();
      }
    });

    it("join no execution that would cut their time short", async () => {
      useDeadline(20_000);
      const first = ask(QUERY);
      await until(() => upstream.requests.length === 1);
      Date.now = () => realNow() + 1001;
      await Promise.all([first, together([[QUERY]])]);
      expect(lines.filter(({ shared }) => shared)).to.be.empty;
    });
  });

  it("go on when the first caller leaves, and stop when the last does", async () => {
    const leave = async (controller, answer) => {
      controller.abort();
      await answer.catch(() => {});
    };
    const [first, second] = [new AbortController(), new AbortController()];
    const left = ask("{ item { url } }", { signal: first.signal });
    const stays = ask("{ item { url } }");
    await until(() => arrivals === 2);
    await leave(first, left);
    release();
    expect(await stays).to.deep.equal({ data: { item: { url: "/" } } });

    hold();
    const alone = ask("{ item { url } }", { signal: second.signal });
    await until(() => upstream.requests.length === 2);
    await leave(second, alone);
    await upstream.requests[1].closed;
  });
});
