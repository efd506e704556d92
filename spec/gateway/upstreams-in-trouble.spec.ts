import { createHook } from "node:async_hooks";
import { expect } from "chai";
import { createGateway } from "../../lib/gateway/create.js";
import { parseBridge } from "../../lib/index.js";
import { loadGateway } from "../../lib/server/load-gateway.js";
import { fetchTransport } from "../../lib/upstream/fetch-transport.js";
import { httpCallOver } from "../../lib/upstream/http-call.js";
import { upstreamLoad } from "../../lib/upstream/load/index.js";
import { useScratchFolder } from "../support/cli.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { deferred } from "../upstream/transports.js";
import { useUpstream } from "../upstream/upstreams.js";

const UNAVAILABLE = "UPSTREAM_UNAVAILABLE";
const HTTP_ERROR = "UPSTREAM_HTTP_ERROR";
const TIMEOUT = "UPSTREAM_TIMEOUT";
const WELL = { json: { v: 1 } };

const SCHEMA = `
  scalar JSON
  type Row { v: Int }
  type Query {
    rows(ids: [Int], http: JSON, cache: Int): [Row]
    caught(ids: [Int]): [Row]
    well: Int
  }
  type Mutation { pair(second: String): Int }`;

const bridges = (origin) => `version 1.5
  tool api from std.httpCall { .baseUrl = "${origin}" }
  bridge Query.rows {
    with input as i
    with output as o
    o <- i.ids[] as id {
      with api
      api.path <- "/rows/{id}"
      api.http <- i.http
      api.cache <- i.cache
      .v <- api.v
    }
  }
  bridge Query.caught {
    with input as i
    with output as o
    o <- i.ids[] as id { with api  api.path <- "/rows/{id}"  .v <- api.v catch -1 }
  }
  bridge Query.well { with api  with output as o  api.path = /well  o <- api.v }
  bridge Mutation.pair {
    with api
    with input as i
    with output as o
    alias first <- api(method = POST, path = "/first")
    alias second <- api(method = POST, path <- "/{i.second}", after <- first.v)
    undo first <- api(method = DELETE, path = "/first")
    o <- second.v
  }`;

const range = (length, from = 0) => Array.from({ length }, (_, n) => from + n);
const never = () => new Promise(() => {});
const codes = ({ errors = [] }) => [...new Set(errors.map((error) => error.extensions.code))];
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

for (const transport of ["fetch", "undici"]) {
  describe(`a gateway whose upstream is in trouble (${transport})`, () => {
    const upstream = useUpstream(() => WELL);
    const folder = useScratchFolder();
    const realNow = Date.now;
    let skipped;
    let gateways;
    const skip = (ms) => (skipped += ms);
    const sent = (count) => until(() => upstream.requests.length >= count);

    beforeEach(() => {
      skipped = 0;
      gateways = [];
      // Pauses end only when a test says so. Timers still run.
      const start = realNow();
      Date.now = () => start + skipped;
    });
    afterEach(async () => {
      Date.now = realNow;
      await Promise.all(gateways.map((gateway) => gateway.close()));
    });

    async function open(given = {}, origin = upstream.url) {
      const options = { logger: SILENT, trustProxy: 1, ...given };
      folder.write({ "api.graphql": SCHEMA, "api.bridge": bridges(origin) });
      const gateway =
        transport === "fetch"
          ? createGateway(SCHEMA, parseBridge(bridges(origin)), options)
          : await loadGateway(folder.path, options);
      gateways.push(gateway);
      async function ask(query, { caller = 1, signal, ...variables } = {}) {
        const response = await gateway.fetch("http://localhost/graphql", {
          method: "POST",
          headers: { "content-type": "application/json", "x-forwarded-for": `192.0.2.${caller}` },
          body: JSON.stringify({ query, variables }),
          signal,
        });
        return response.json();
      }
      const query = `query ($ids: [Int], $http: JSON, $cache: Int) {
        rows(ids: $ids, http: $http, cache: $cache) { v }
      }`;
      const rows = (count, rest = {}) => ask(query, { ids: range(count), ...rest });
      return { ask, rows };
    }

    /** Holds every answer until the function that it gives is called. */
    function hold(reply = WELL) {
      const { promise, resolve } = deferred();
      upstream.respond = () => promise;
      return () => resolve(reply);
    }

    describe("the line", () => {
      it("bounds the requests in flight, and gives operations turns", async () => {
        const { rows } = await open({ upstreamConcurrency: 1 });
        const release = hold();
        const long = rows(30);
        await sent(1);
        const short = rows(0, { ids: [100, 101] });
        await rows(1, { http: { timeoutMs: 50 } });
        expect(upstream.requests).to.have.length(1);
        release();
        expect((await Promise.all([long, short])).flatMap(codes)).to.eql([]);
        const ids = [0, 1, 100, 2, 101, 3];
        expect(upstream.urls().slice(0, 6)).to.eql(ids.map((id) => `/rows/${id}`));
      });

      it("fails at once when it is full, and takes calls again once clients have left", async () => {
        const { ask, rows } = await open({ upstreamConcurrency: 1 });
        upstream.respond = never;
        const leaving = new AbortController();
        const { signal } = leaving;
        const waiting = range(17).map(() => rows(64, { signal }).catch(() => {}));
        await sent(1);
        const [refusal] = (await ask('mutation { pair(second: "x") }')).errors;
        expect(refusal.extensions).to.eql({ code: UNAVAILABLE });
        expect(refusal.message).to.include("(upstreamConcurrency)").and.not.include("127.0.0.1");
        upstream.respond = () => WELL;
        leaving.abort();
        await Promise.all(waiting);
        expect(codes(await rows(5))).to.eql([]);
      });

      it("has no place for cache hits and shared calls", async () => {
        const { rows } = await open({ upstreamConcurrency: 1 });
        await rows(1, { cache: 60 });
        const release = hold();
        const shared = rows(0, { ids: [7, 7, 7], http: { dedupe: true } });
        await sent(2);
        expect((await rows(1, { cache: 60 })).data.rows).to.eql([{ v: 1 }]);
        release();
        expect(codes(await shared)).to.eql([]);
        expect(upstream.requests).to.have.length(2);
      });

      it("lets a login and a redirect through its only slot", async () => {
        const { rows } = await open({ upstreamConcurrency: 1 });
        upstream.respond = ({ url }) =>
          url.startsWith("/rows") ? { status: 302, headers: { location: "/new" } } : WELL;
        const login = { request: { baseUrl: upstream.url }, token: "v" };
        expect(codes(await rows(3, { http: { login } }))).to.eql([]);
      });
    });

    describe("the breaker", () => {
      const FAILURES = {
        "a 502": () => ({ status: 502 }),
        "a 503": () => ({ status: 503 }),
        "a 504": () => ({ status: 504 }),
        "a reset": () => (response) => response.destroy(),
        "a hang": never,
        "a redirect to a 503": ({ url }) =>
          url === "/down" ? { status: 503 } : { status: 302, headers: { location: "/down" } },
      };
      for (const [name, respond] of Object.entries(FAILURES)) {
        it(`opens after twenty of ${name}`, async () => {
          const { rows } = await open({ timeout: 400 });
          upstream.respond = respond;
          await rows(19);
          expect(codes(await rows(1))).not.to.include(UNAVAILABLE);
          const before = upstream.requests.length;
          const answer = await rows(3, { http: { retries: 2 } });
          expect(codes(answer)).to.eql([UNAVAILABLE]);
          expect(answer.errors[0].message).to.include("(breaker)");
          expect(upstream.requests).to.have.length(before);
        });
      }

      it("opens for an upstream that has died, and `catch` takes its refusal", async () => {
        const dead = await startUpstream();
        await dead.close();
        const { ask, rows } = await open({}, dead.url);
        await rows(20);
        expect(codes(await rows(1))).to.eql([UNAVAILABLE]);
        await ask(`{ caught(ids: [${range(20)}]) { v } }`);
        expect(await ask("{ caught(ids: [1]) { v } }")).to.eql({ data: { caught: [{ v: -1 }] } });
      });

      it("stays closed for an upstream that flaps, for a 500, and if it is off", async () => {
        const { rows } = await open();
        upstream.respond = (_, nth) => (nth % 10 === 0 ? WELL : { status: 503 });
        for (let round = 0; round < 10; round++) expect(codes(await rows(5))).to.eql([HTTP_ERROR]);
        upstream.respond = () => ({ status: 500 });
        for (let round = 0; round < 2; round++) expect(codes(await rows(25))).to.eql([HTTP_ERROR]);
        const off = await open({ breaker: false });
        upstream.respond = () => ({ status: 503 });
        for (let round = 0; round < 2; round++) {
          expect(codes(await off.rows(25))).to.eql([HTTP_ERROR]);
        }
      });

      it("spares other places, callers and gateways", async () => {
        const [{ ask, rows }, other] = [await open(), await open()];
        upstream.respond = () => ({ status: 503 });
        await rows(20);
        upstream.respond = () => WELL;
        expect(await ask("{ well }")).to.eql({ data: { well: 1 } });
        expect(codes(await rows(2, { caller: 2 }))).to.eql([]);
        expect(codes(await other.rows(2))).to.eql([]);
        expect(codes(await rows(1))).to.eql([UNAVAILABLE]);
      });

      it("spares another caller who shares the refused call", async () => {
        const { rows } = await open();
        upstream.respond = () => ({ status: 503 });
        await rows(20);
        upstream.respond = () => WELL;
        const both = [1, 2].map((caller) => rows(1, { caller, cache: 60 }));
        expect(codes(await both[1])).to.eql([]);
        await both[0];
      });

      it("probes one call at a time, after pauses that double to 10 s", async () => {
        const { rows } = await open();
        upstream.respond = () => ({ status: 503 });
        await rows(30);
        for (const [probes, pause] of [1000, 2000, 4000, 8000, 10_000, 10_000].entries()) {
          skip(pause / 2);
          expect(codes(await rows(1))).to.eql([UNAVAILABLE]);
          skip(pause / 2);
          await rows(5);
          expect(upstream.requests).to.have.length(31 + probes);
        }
        upstream.respond = () => WELL;
        skip(10_000);
        await rows(1);
        expect(codes(await rows(5))).to.eql([]);
      });

      it("opens for everyone after several callers, and one cannot keep it open", async () => {
        const { rows } = await open();
        upstream.respond = () => ({ status: 503 });
        for (const caller of [1, 2, 3]) await rows(7, { caller });
        expect(codes(await rows(1, { caller: 4 }))).to.eql([UNAVAILABLE]);
        for (const pause of [1000, 2000]) {
          skip(pause);
          expect(codes(await rows(1))).to.eql([HTTP_ERROR]);
        }
        upstream.respond = () => WELL;
        expect(codes(await rows(1))).to.eql([UNAVAILABLE]);
        expect(codes(await rows(1, { caller: 4 }))).to.eql([]);
      });

      it("does not count calls that their client aborted", async () => {
        const { rows } = await open();
        upstream.respond = never;
        const leaving = new AbortController();
        const left = rows(25, { signal: leaving.signal }).catch(() => {});
        await sent(25);
        leaving.abort();
        await Promise.all([left, ...upstream.requests.map(({ closed }) => closed)]);
        upstream.respond = () => WELL;
        expect(codes(await rows(2))).to.eql([]);
      });

      it("does not count timeouts of calls that waited, whether or not they were sent", async () => {
        const { ask, rows } = await open({ upstreamConcurrency: 25 });
        const release = hold();
        const blocking = ask(`{ caught(ids: [${range(25)}]) { v } }`);
        await sent(25);
        upstream.respond = never;
        const late = rows(25, { http: { timeoutMs: 700 } });
        expect(codes(await rows(25, { http: { timeoutMs: 50 } }))).to.eql([TIMEOUT]);
        release();
        await blocking;
        expect(codes(await late)).to.eql([TIMEOUT]);
        upstream.respond = () => WELL;
        expect(codes(await rows(2))).to.eql([]);
      });

      it("knows that a refused write was not sent, and never refuses an undo", async () => {
        const { ask } = await open();
        upstream.respond = ({ method, url }) =>
          method === "POST" && url === "/first" ? WELL : { status: 503 };
        const pair = () => ask('mutation { pair(second: "down") }');
        for (let round = 0; round < 20; round++) await pair();
        await pair();
        upstream.respond = () => WELL;
        expect((await pair()).errors[0].extensions).to.eql({ code: UNAVAILABLE });
        expect(upstream.urls().filter((url) => url === "/down")).to.have.length(20);
        expect(upstream.requests.filter(({ method }) => method === "DELETE")).to.have.length(22);
      });
    });

    describe("retries", () => {
      it("are a fifth of the calls beyond a floor, and the last failure stands", async () => {
        const { rows } = await open();
        upstream.respond = () => ({ status: 429 });
        expect(codes(await rows(50, { http: { retries: 3 } }))).to.eql([HTTP_ERROR]);
        expect(upstream.requests).to.have.length(50 + 10 + 10);
      });

      it("end with the upstream's own failure once the breaker has opened", async () => {
        const { rows } = await open();
        upstream.respond = () => ({ status: 503 });
        await rows(19);
        expect(codes(await rows(1, { http: { retries: 3 } }))).to.eql([HTTP_ERROR]);
        expect(upstream.requests).to.have.length(20);
      });
    });

    describe("a failed login", () => {
      const as = (user, http?) => ({
        http: { login: { request: { baseUrl: upstream.url, user, http }, token: "v" } },
      });

      it("backs off, for those inputs alone", async () => {
        const { rows } = await open();
        upstream.respond = ({ url }) => (url.includes("ann") ? { status: 401 } : WELL);
        for (const pause of [1000, 2000, 4000]) {
          // A row that comes to the login after it has failed meets the pause already.
          expect(codes(await rows(3, as("ann")))).to.include("UPSTREAM_REQUEST_FAILED");
          skip(pause / 2);
          expect(codes(await rows(3, as("ann")))).to.eql([UNAVAILABLE]);
          skip(pause / 2);
        }
        expect(upstream.requests).to.have.length(3);
        await rows(1, as("ann"));
        expect(codes(await rows(1, as("bob")))).to.eql([]);
      });

      for (const response of [undefined, "full"]) {
        it(`obeys Retry-After, with the response form ${response}`, async () => {
          const { rows } = await open();
          upstream.respond = () => ({ status: 429, headers: { "retry-after": "120" } });
          await rows(1, as("ann", { response }));
          skip(100_000);
          expect(codes(await rows(1, as("ann", { response })))).to.eql([UNAVAILABLE]);
          skip(20_000);
          await rows(1, as("ann", { response }));
          expect(upstream.requests).to.have.length(2);
        });
      }

      it("is not one that its client aborted", async () => {
        const { rows } = await open();
        upstream.respond = never;
        const leaving = new AbortController();
        const left = rows(1, { ...as("ann"), signal: leaving.signal }).catch(() => {});
        await sent(1);
        leaving.abort();
        await Promise.all([left, upstream.requests[0].closed]);
        upstream.respond = () => WELL;
        expect(codes(await rows(1, as("ann")))).to.eql([]);
      });
    });
  });
}

describe("the limits on upstreams", () => {
  const upstream = useUpstream(() => ({ status: 503 }));
  const folder = useScratchFolder();

  it("are counted by serve, and named as its flags", async () => {
    folder.write({ "api.graphql": SCHEMA, "api.bridge": bridges(upstream.url) });
    const server = await startServe([".", "--metrics"], { cwd: folder.path });
    try {
      const query = `{ rows(ids: [${range(30)}], http: { retries: 1 }) { v } }`;
      await server.query(query);
      const metrics = async () => (await fetch(new URL("/metrics", server.url))).text();
      expect(await metrics()).to.include('bridgeflow_limit_hits_total{limit="retryBudget"} 14');
      expect((await server.query(query)).errors.at(-1).message).to.include("(--no-breaker)");
      expect(await metrics()).to.match(/bridgeflow_limit_hits_total{limit="breaker"} \d\d/);
    } finally {
      await server.stop();
    }
  });

  it("cost a healthy call no promise and no timer", async () => {
    async function resourcesOf(load) {
      const mock = async () => ({ status: 204, headers: new Headers(), arrayBuffer: () => [] });
      const httpCall = httpCallOver({ transport: fetchTransport(mock), load });
      let count = 0;
      await httpCall({ baseUrl: upstream.url });
      const hook = createHook({ init: () => void count++ }).enable();
      await httpCall({ baseUrl: upstream.url });
      hook.disable();
      return count;
    }
    const load = upstreamLoad({ upstreamConcurrency: 1, breaker: true }, String);
    expect(await resourcesOf(load)).to.equal(await resourcesOf(undefined));
  });
});
