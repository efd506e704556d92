import { inspect } from "node:util";
import { expect } from "chai";
import { onBothExecutors, rejection } from "../support/engine.js";
import { range } from "../support/graphql.js";
import { until } from "../support/serve.js";
import { deferred, onBothTransports } from "./transports.js";
import { failureOf, nextLink, openStore, queryOf, useUpstream } from "./upstreams.js";

const SECRET = "s3cret-of-the-app";
const tokenNumber = (nth) => `ticket/${nth}+abc`;

onBothTransports("httpCall's logins", (create) => {
  const issue = (_, nth) => ({ json: { access_token: tokenNumber(nth), expires_in: 3600 } });
  const issuer = useUpstream(issue);
  const api = useUpstream(() => ({ json: "ok" }));
  const other = useUpstream();
  const realNow = Date.now;
  let call, store;
  beforeEach(() => (call = create((store = openStore()))));
  afterEach(() => (Date.now = realNow));

  const oauth2 = (more?) => ({
    oauth2: { tokenUrl: issuer.url, clientId: "app", clientSecret: SECRET, ...more },
  });
  const login = (more?, request?) => ({
    login: {
      request: { baseUrl: issuer.url, method: "POST", pin: SECRET, ...request },
      token: "access_token",
      ...more,
    },
  });
  const get = (http = oauth2(), input?, context?) =>
    call({ baseUrl: api.url, ...input, http }, context);
  const sent = (name = "authorization") => api.requests.map(({ headers }) => headers[name]);
  const bearers = (...numbers) => numbers.map((nth) => `Bearer ${tokenNumber(nth)}`);
  const refuseFirstToken = ({ headers }) =>
    headers.authorization === bearers(1)[0] ? { status: 401 } : { json: "ok" };

  it("names OAuth's error, and nothing that echoes the secret", async () => {
    for (const status of [400, 401, 200]) {
      const json = { error: "invalid_client", error_description: SECRET };
      issuer.respond = () => ({ status, json });
      const failure = await failureOf(get(oauth2({ clientId: "client" })));
      expect(failure).to.include("(invalid_client)").and.not.include(SECRET);
    }
    for (const error of [SECRET, `bad_${SECRET}`, `bad ${SECRET}`]) {
      issuer.respond = () => ({ status: 400, json: { error } });
      expect(await failureOf(get())).not.to.include(SECRET);
    }
  });

  it("refuses a token of another type than Bearer, unless a prefix is given", async () => {
    issuer.respond = () => ({ json: { access_token: "t", token_type: "DPoP" } });
    expect(await failureOf(get())).to.include('token_type is "DPoP"');
    expect(await failureOf(get(login()))).to.include('token_type is "DPoP"');
    await get(login({ prefix: "DPoP " }));
    issuer.respond = () => ({ json: { access_token: "t", token_type: "bEARER" } });
    await get();
    expect(sent()).to.eql(["DPoP t", "Bearer t"]);
  });

  it("asks for a grant with Basic, whose parts are form-encoded", async () => {
    const given = { clientId: "a:b", clientSecret: "é +", scope: ["r", "w"], audience: "shop" };
    await get(oauth2(given), { headers: { Authorization: "stale", "x-own": "1" } });
    const [{ method, headers, body }] = issuer.requests;
    expect([method, body]).to.eql([
      "POST",
      "grant_type=client_credentials&scope=r+w&audience=shop",
    ]);
    expect(headers).to.include({
      authorization: `Basic ${btoa("a%3Ab:%C3%A9+%2B")}`,
      "content-type": "application/x-www-form-urlencoded",
    });
    expect(headers).not.to.have.property("x-own");
    expect(sent()).to.eql(bearers(1));
  });

  it("can send the client's credentials in the body", async () => {
    await get(oauth2({ sendIn: "body" }));
    const [{ headers, body }] = issuer.requests;
    expect(body).to.equal(`grant_type=client_credentials&client_id=app&client_secret=${SECRET}`);
    expect(headers).not.to.have.property("authorization");
  });

  it("logs in by any request, and sends the token under any header and prefix", async () => {
    issuer.respond = () => ({ json: { access_token: "a" }, headers: { "x-ticket": "b" } });
    await get(login());
    const fromHeader = { token: "headers.x-ticket", header: "X-Pass", prefix: "" };
    await get(login(fromHeader, { http: { response: "full" } }));
    expect(issuer.requests[0].body).to.equal(`{"pin":"${SECRET}"}`);
    expect([sent()[0], sent("x-pass")[1]]).to.eql(["Bearer a", "b"]);
  });

  it("tells logins apart by their headers, except those of a trace", async () => {
    const withHeaders = (headers) => get(login({}, { headers }));
    await withHeaders({ "x-user": "a", traceparent: "1", tracestate: "1" });
    await withHeaders({ "x-user": "a", TraceParent: "2" });
    await withHeaders({ "x-user": "b", traceparent: "1", tracestate: "1" });
    expect(sent()).to.eql(bearers(1, 1, 2));
    expect(issuer.requests[0].headers.traceparent).to.equal("1");
  });

  it("shares one login between calls at once and calls that follow", async () => {
    await Promise.all(range(20).map(() => get()));
    await get(oauth2(), { path: "/b" });
    expect(issuer.requests).to.have.length(1);
  });

  it("has a token for each set of inputs", async () => {
    const changes = [{}, { clientId: "b" }, { clientSecret: "b" }, { scope: "b" }, {}];
    for (const change of changes) await get(oauth2(change));
    expect(sent()).to.eql(bearers(1, 2, 3, 4, 1));
  });

  const multipart = { "content-type": "multipart/form-data" };
  for (const [title, requestWith] of Object.entries({
    "a raw body": (user) => ({ pin: null, http: { body: new URLSearchParams({ user }) } }),
    "a file among the data": (user) => ({ headers: multipart, file: new Blob([user]) }),
  })) {
    it(`tells logins apart by ${title}`, async () => {
      for (const user of ["a", "b", "a"]) await get(login({}, requestWith(user)));
      expect(sent()).to.eql(bearers(1, 2, 1));
    });
  }

  it("keeps a bounded amount of tokens", async () => {
    issuer.respond = () => ({ json: { access_token: "x".repeat(6_000_000) } });
    // No server takes such a header. All that counts here is who logs in again.
    for (const scope of ["a", "b", "c", "c", "a"]) await get(oauth2({ scope })).catch(() => {});
    const scopes = issuer.requests.map(({ body }) => new URLSearchParams(body).get("scope"));
    expect(scopes).to.eql(["a", "b", "c", "a"]);
  });

  it("goes on with a login when one caller aborts and another times out", async () => {
    const gate = deferred();
    issuer.respond = (request, nth) => gate.promise.then(() => issue(request, nth));
    const controller = new AbortController();
    const aborted = failureOf(get(oauth2(), {}, { signal: controller.signal }));
    await until(() => issuer.requests.length === 1);
    const patient = get();
    expect(await failureOf(get({ ...oauth2(), timeoutMs: 50 }))).to.include("timed out");
    controller.abort(new Error("gone"));
    expect(await aborted).to.equal("gone");
    gate.resolve();
    expect([await patient, issuer.requests.length]).to.eql(["ok", 1]);
  });

  for (const [title, http, lifetime, renewedAt] of [
    ["30 s before it expires", oauth2, 3600, 3570],
    ["halfway through a short life", oauth2, "40", 20],
    ["by a lifetime in seconds", () => login({ lifetime: 100 }), 3600, 70],
    ["by a lifetime at a path", () => login({ lifetime: "expires_in" }), 200, 170],
  ]) {
    it(`renews a token ${title}`, async () => {
      issuer.respond = (_, nth) => ({
        json: { access_token: tokenNumber(nth), expires_in: lifetime },
      });
      const start = realNow();
      for (const seconds of [0, renewedAt - 0.1, renewedAt]) {
        Date.now = () => start + seconds * 1000;
        await get(http());
      }
      expect(sent()).to.eql(bearers(1, 1, 2));
    });
  }

  it("keeps a token with no lifetime until it is refused", async () => {
    await get(login());
    Date.now = () => realNow() + 1e10;
    api.respond = refuseFirstToken;
    await get(login(), { method: "POST", a: 1 });
    expect(sent()).to.eql(bearers(1, 1, 2));
    expect(api.requests[2].body).to.equal('{"a":1}');
  });

  it("logs in once for a hundred calls that are refused, however late", async () => {
    api.respond = async (request, nth) => {
      if (nth === 1) await until(() => api.requests.length === 199);
      return refuseFirstToken(request);
    };
    expect(await Promise.all(range(100).map(() => get()))).to.eql(Array(100).fill("ok"));
    expect(issuer.requests).to.have.length(2);
  });

  it("fails with a second 401, and tries no other status again", async () => {
    api.respond = (_, nth) => ({ status: nth < 3 ? 401 : 403 });
    expect(await rejection(get())).to.include({ name: "HttpError", status: 401 });
    expect(await rejection(get())).to.include({ status: 403 });
    expect(sent()).to.eql(bearers(1, 2, 2));
  });

  for (const [title, reply, reason] of [
    ["is refused", { status: 401, json: { echo: SECRET } }, "status 401"],
    ["gives no token", { json: { echo: SECRET } }, "no token at access_token"],
    ["gives a wrong lifetime", { json: { access_token: "a", expires_in: SECRET } }, "lifetime"],
    ["gives a token unfit for a header", { json: { access_token: `${SECRET}\n` } }, "line break"],
  ]) {
    it(`says so when a login ${title}, and does not keep it`, async () => {
      issuer.respond = (request, nth) => (nth === 1 ? reply : issue(request, nth));
      const error = await rejection(get());
      expect(error.message).to.include("The login failed").and.to.include(reason);
      expect(inspect(error, { depth: null })).not.to.include(SECRET);
      expect([await get(), sent()]).to.eql(["ok", bearers(2)]);
    });
  }

  it("shares no cache entry or call in flight between logins, even with one token", async () => {
    issuer.respond = () => ({ json: { access_token: "the-same" } });
    api.respond = (_, nth) => ({ json: nth });
    const as = (clientId) => get({ ...oauth2({ clientId }), dedupe: true }, { cache: 60 });
    const first = await Promise.all([as("a"), as("b")]);
    expect(first).to.have.members([1, 2]);
    expect([await as("a"), await as("b")]).to.eql(first);
  });

  it("takes the token's header for a credential in a redirect", async () => {
    api.respond = (_, nth) => ({ status: 303, headers: { location: nth < 2 ? "/b" : other.url } });
    await get(login({ header: "X-Pass" }), { method: "POST" });
    expect(sent("x-pass")).to.eql(bearers(1, 1));
    expect(other.requests[0].headers).not.to.have.property("x-pass");
  });

  it("takes it for one in the cache, whose entry a write drops", async () => {
    api.respond = (_, nth) => ({ json: nth, headers: { "cache-control": "private, max-age=60" } });
    const http = login({ header: "X-Pass" });
    const results = [];
    for (const method of ["GET", "GET", "PUT", "GET"]) results.push(await get(http, { method }));
    expect(results).to.eql([1, 1, 2, 3]);
  });

  const token = tokenNumber(1);
  for (const [title, reply] of Object.entries({
    "the login's own answer": { json: "ok" },
    "a header": { headers: { "x-seen": token } },
    "a body": { json: { token } },
    "a URL in a body": { json: { next: `?t=${encodeURIComponent(token)}` } },
    "JSON with escaped slashes": { body: `["${token.replace("/", "\\/")}"]` },
  })) {
    it(`lets no token reach a cache store through ${title}`, async () => {
      api.respond = () => reply;
      await get(login({}, { method: "GET", cache: 60 }), { cache: 60 });
      expect(sent()).to.eql(bearers(1));
      expect(JSON.stringify([...store.entries])).not.to.match(/ticket|s3cret/);
    });
  }

  onBothExecutors("in a bridge", (run) => {
    const blocks = (settings) => `tool base from std.httpCall {
        .baseUrl = "${api.url}"
        ${settings}
      }
      tool api from base { .path = "/users" }`;
    const grant = () =>
      `.http.oauth2 { .tokenUrl = "${issuer.url}"  .clientId = app  .clientSecret = "${SECRET}" }`;
    const own = () =>
      `.http.login { .request { .baseUrl = "${issuer.url}"  .pin = "${SECRET}" }  .token = access_token }`;
    const runWith = (body, settings, options?) =>
      run(body, { blocks: blocks(settings), tools: { std: { httpCall: call } }, ...options });

    for (const [name, settings] of Object.entries({ oauth2: grant, login: own })) {
      it(`keeps the token and the secret of http.${name} out of traces and logs`, async () => {
        const lines = [];
        const log = (...line) => lines.push(line);
        const options = { trace: "full", logger: { debug: log, warn: log, error: log } };
        const ask = () => runWith("with api\n o <- api", settings(), options);
        api.respond = ({ headers }) => ({ json: { seen: headers.authorization } });
        const { traces } = await ask();
        expect(traces[0].output).to.eql({ seen: "Bearer [redacted]" });

        api.respond = issuer.respond = (request) => ({ status: 401, json: request });
        const error = await rejection(ask());
        expect(lines).to.have.length(2);
        expect(JSON.stringify([traces, error.traces, lines])).not.to.match(/ticket|s3cret/);
      });
    }

    it("shares no bulk call between logins", async () => {
      api.respond = () => ({ json: [] });
      const body = `o <- i.ids[] as id {
        with api
        api.id <- id
        api.http.oauth2.clientId <- id == 2 ? "b" : "a"
        .found <- api
      }`;
      await runWith(body, `${grant()}\n .http.batch.by = id`, { input: { ids: [1, 2, 3] } });
      expect(api.urls()).to.have.members(["/users?id=1&id=3", "/users?id=2"]);
      expect(sent()).to.have.members(bearers(1, 2));
    });

    it("makes a bulk call that is paged, logged in, retried and cached", async () => {
      // The second page is refused once and unavailable once.
      api.respond = (request, nth) => {
        if (nth === 2 || nth === 3) return { status: nth === 2 ? 401 : 503 };
        return queryOf(request).has("p")
          ? { json: { data: [{ id: 1, n: "c" }] } }
          : { json: { data: [2, 1].map((id) => ({ id, n: "a" })) }, headers: nextLink("?p=2") };
      };
      const settings = `${grant()}
        .cache = 60
        .http { .pages = true  .retries = 1  .lists = comma  .dedupe = true }
        .http.batch { .by = id  .rows = data  .many = true }`;
      const body = `o <- i.ids[] as id {
        with api
        api.id <- id
        .rows <- api[] as row { .n <- row.n }
      }`;
      const ask = () => runWith(body, settings, { input: { ids: [1, 2, 3] }, trace: "basic" });
      const expected = [{ rows: [{ n: "a" }, { n: "c" }] }, { rows: [{ n: "a" }] }, { rows: [] }];
      for (let round = 0; round < 3; round++) {
        const { data, traces } = await ask();
        expect(data).to.eql(expected);
        expect(traces.map(({ batchSize, pages }) => [batchSize, pages])).to.eql([[3, 2]]);
      }
      // An entry belongs to its token, so the first page is asked for again under the new one.
      const [first, second] = ["/users?id=1,2,3", "/users?p=2"];
      expect(api.urls()).to.eql([first, second, second, second, first]);
      expect(sent()).to.eql(bearers(1, 1, 2, 2, 2));
    });
  });
});
