import { createHash } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { expect } from "chai";
import { WebSocketServer } from "ws";
import { bearer } from "../gateway/access/support.js";
import { posting } from "../gateway/fixture.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { record, socketClient } from "./clients.js";
import { useLive } from "./fixture.js";
import { openSocket } from "./raw-socket.js";

describe("graphql-ws", () => {
  const live = useLive();
  const run = (client, query) => record((sink) => client.subscribe({ query }, sink));
  const askOnce = async (target, query, options) =>
    (await run(socketClient(target, options), query).got(1))[0];
  const cookieOf = async (sub) => `token=${(await bearer({ sub })).authorization.slice(7)}`;

  it("answers queries and mutations, and refuses a wrong one with an error message", async () => {
    const target = await live.mount();
    expect(await askOnce(target, "{ echo(it: 1) }")).to.equal("1");
    expect(await askOnce(target, "mutation { save }")).to.equal("new");
    const socket = await openSocket(target);
    socket.subscribe('"a"', "{ nothing }");
    const { type, payload } = await socket.answerTo('"a"');
    expect([type, payload[0].extensions.code]).to.deep.equal([
      "error",
      "GRAPHQL_VALIDATION_FAILED",
    ]);
  });

  it("keeps the digits of a long integer, and takes a persisted query", async () => {
    const socket = await openSocket(await live.mount());
    const query = "query ($it: ID) { echo(it: $it) }";
    const sha256Hash = createHash("sha256").update(query).digest("hex");
    const extensions = { persistedQuery: { version: 1, sha256Hash } };
    socket.say({ id: "1", type: "subscribe", payload: { query, extensions } });
    await socket.answerTo("1");
    const payload = `{"extensions":${JSON.stringify(extensions)},"variables":{"it":9007199254740993}}`;
    socket.send(`{"id":"2","type":"subscribe","payload":${payload}}`);
    expect((await socket.answerTo("2")).payload).to.deep.equal({
      data: { echo: "9007199254740993" },
    });
  });

  it("takes a token from a header, a cookie or connection_init", async () => {
    const target = await live.mount({ jwtCookie: "token" });
    const me = (options) => askOnce(target, "{ me }", options);
    const headers = await bearer({ sub: "ann" });
    expect(await me({})).to.equal(null);
    expect(await me({ headers })).to.equal("ann");
    expect(await me({ headers: { cookie: await cookieOf("bob") } })).to.equal("bob");
    const connectionParams = await bearer({ sub: "cy" });
    expect(await me({ connectionParams })).to.equal("cy");
    expect(await me({ headers, connectionParams: headers })).to.equal("ann");
    expect(await me({ headers: { cookie: await cookieOf("bob") }, connectionParams })).to.equal(
      "cy",
    );
    expect(await me({ connectionParams: { authorization: "Bearer a" } })).to.equal(
      "UNAUTHENTICATED",
    );
  });

  it("has a client whose token has expired connect again with a new one", async () => {
    const target = await live.mount();
    const tokens = [{ sub: "old", exp: Math.ceil(Date.now() / 1000) + 3 }, { sub: "new" }];
    const client = socketClient(target, {
      lazy: false,
      connectionParams: () => bearer(tokens.shift()),
    });
    live.cleanUps.push(() => client.dispose());
    expect(await run(client, "subscription { feed }").completed()).to.deep.equal([
      "UNAUTHENTICATED",
    ]);
    expect(await run(client, "{ me }").got(1)).to.deep.equal(["new"]);
  });

  it("gives bridges the headers of the upgrade, but for those about the socket", async () => {
    const headers = { "x-tenant": "a" };
    expect(await askOnce(await live.mount(), "{ headers }", { headers })).to.deep.equal(headers);
  });

  it("refuses a foreign origin, and takes cookies only from one that may send them", async () => {
    const [app, cookie] = ["https://app.example", await cookieOf("ann")];
    const me = (target, origin) => askOnce(target, "{ me }", { headers: { origin, cookie } });
    const target = await live.mount({ jwtCookie: "token", cors: [app] });
    for (const origin of ["https://other.example", "http://127.0.0.1:1", "null"]) {
      expect(await openSocket(target, { origin }).catch(String)).to.include("403");
    }
    expect(await me(target, new URL(target.url).origin)).to.equal("ann");
    expect(await me(target, app)).to.equal(null);
    const trusting = await live.mount({ jwtCookie: "token", cors: [app], corsCredentials: true });
    expect(await me(trusting, app)).to.equal("ann");
  });

  it("closes a socket that breaks the protocol, with the code that says how", async () => {
    const target = await live.mount({ maxBody: 1000 });
    const feed = (socket) => socket.subscribe("é".repeat(200), "subscription { feed }");
    const cases = [
      [4400, {}, (socket) => socket.send("{é")],
      [4400, {}, (socket) => socket.say({ type: "subscribe", id: "1" })],
      [4400, {}, (socket) => socket.say({ type: "connection_ack" })],
      [4400, { init: { authorization: "a\r\nb: c" } }],
      [4400, { headers: { authorization: "Basic YTpi" }, init: { authorization: "Bearer a" } }],
      [4400, { init: { authorization: {} } }],
      [4401, { init: null }, feed],
      [4406, { protocol: [] }],
      [4409, {}, (socket) => [socket, socket].forEach(feed)],
      [4429, {}, (socket) => socket.say({ type: "connection_init" })],
      [1009, {}, (socket) => socket.subscribe("1", `{ me ${" ".repeat(1000)} }`)],
    ];
    for (const [code, options, act] of cases) {
      const socket = await openSocket(target, options);
      act?.(socket);
      expect(await socket.closed).to.equal(code);
    }
    await target.hasMetric('bridgeflow_limit_hits_total{limit="maxBody"} 1');
    await target.hasFeeds(0);
  });

  it("closes dead, silent and unused sockets, and keeps one that waits for events", async () => {
    const target = await live.serve({ stallTimeout: 1, keepAlive: 1 });
    const options = [{}, { autoPong: false }, { init: null }, {}];
    const [waiting, dead, silent, unused] = await Promise.all(
      options.map((it) => openSocket(target, it)),
    );
    for (const socket of [waiting, dead]) socket.subscribe("1", "subscription { feed }");
    const codes = await Promise.all([dead, silent, unused].map(({ closed }) => closed));
    expect(codes).to.deep.equal([1006, 4408, 1000]);
    await target.hasFeeds(1);
    await target.emit(1);
    expect((await waiting.answerTo("1")).type).to.equal("next");
  });

  it("closes a socket that asks and asks, and reads no answer", async () => {
    const target = await live.mount({ stallTimeout: 1 });
    const accepted = once(target.host, "connection");
    const socket = await openSocket(target);
    const [serverSide] = await accepted;
    live.cleanUps.push(() => socket.terminate());
    socket.pause();
    const query = `{ echo(it: "${"x".repeat(50_000)}") }`;
    for (let id = 1; id <= 1000; id++) socket.subscribe(`${id}`, query);
    await new Promise((resolve) => serverSide.on("close", resolve));
    expect(serverSide.bytesRead).to.be.below(25_000_000);
  });

  it("cancels a query that the client completes, and frees its id", async () => {
    const target = await live.mount();
    const socket = await openSocket(target);
    live.hold();
    socket.subscribe("1", "subscription { slowStart }");
    const call = await until(() => live.calls("/start")[0]);
    socket.say({ id: "1", type: "complete" });
    socket.subscribe("1", "{ me }");
    await call.closed;
    expect((await socket.answerTo("1")).payload).to.deep.equal({ data: { me: null } });
  });

  it("gives one socket 100 subscriptions", async () => {
    const target = await live.mount();
    const socket = await openSocket(target);
    for (let id = 0; id <= 100; id++) socket.subscribe(`${id}`, "subscription { daily }");
    expect((await socket.answerTo("100")).payload[0].extensions.code).to.equal(
      "TOO_MANY_SUBSCRIPTIONS",
    );
    await target.hasOpen(100);
  });

  it("counts, limits, logs and traces each operation", async () => {
    const collector = await startUpstream();
    live.cleanUps.push(collector.close);
    const target = await live.serve(
      { rateLimit: "2/h", accessLog: true },
      { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_EXPORTER_OTLP_PROTOCOL: "http/json" },
    );
    const socket = await openSocket(target);
    const queries = ["query One { me }", "subscription Two { count(to: 1) }", "{ me }"];
    queries.forEach((query, index) => socket.subscribe(`${index}`, query));
    expect((await socket.answerTo("2")).payload[0].extensions.code).to.equal("RATE_LIMITED");
    await target.hasMetric('bridgeflow_requests_total{operation="Two",kind="subscription"} 1');
    await target.close();

    const lines = target.server.stderr.split("\n").filter((line) => line.includes("WS"));
    const valuesOf = (name) =>
      lines.map((line) => new RegExp(`${name}\\W+([\\w-]+)`).exec(line)?.[1]);
    expect(valuesOf("operation")).to.have.members(["One", "Two", undefined]);
    expect(valuesOf("status")).to.have.members(["200", "200", "429"]);
    expect(new Set(valuesOf("requestId")).size).to.equal(3);
    const spans = collector.requests.map(({ body }) => body).join();
    expect(spans).to.include('"query One"').and.include('"subscription Two"');
  });

  for (const way of ["serve", "mount"]) {
    it(`closes with 1012 once a mutation has its answer, and starts no other, by ${way}`, async () => {
      const target = await live[way]();
      const [busy, idle] = [await openSocket(target), await openSocket(target)];
      const release = live.hold();
      busy.subscribe("1", "mutation { save }");
      await until(() => live.calls("/save").length);
      const closing = target.close();
      expect(await idle.closed).to.equal(1012);
      busy.subscribe("2", "mutation { save }");
      busy.say({ type: "ping" });
      await until(() => busy.messages.at(-1).type === "pong");
      release();
      expect(await busy.closed).to.equal(1012);
      const sent = busy.messages.filter(({ id }) => id).map(({ id, type }) => `${id} ${type}`);
      expect(sent).to.deep.equal(["1 next", "1 complete"]);
      expect(await closing).to.equal(target.server && 0);
      expect(live.calls("/save")).to.have.length(1);
    });

    it(`answers any other upgrade as plain HTTP, by ${way}`, async () => {
      const target = await live[way]();
      const headers = {
        connection: "Upgrade, HTTP2-Settings",
        upgrade: "h2c",
        "http2-settings": "",
      };
      const { body, ...options } = posting('{ echo(it: "é") }', { headers });
      const [response] = await once(request(target.url, options).end(body), "response");
      expect(await json(response)).to.deep.equal({ data: { echo: "é" } });
      const elsewhere = { url: target.url.replace("graphql", "other") };
      expect(await openSocket(elsewhere).catch(String)).to.include("404");
    });
  }

  it("has a mutation run once, although a reload cuts a subscription of its socket", async () => {
    const target = await live.serve({ watch: true });
    const client = socketClient(target);
    const poll = run(client, "subscription { state }");
    live.cleanUps.push(poll.stop);
    const release = live.hold("/save");
    const saving = run(client, "mutation { save }");
    await until(() => live.calls("/save").length && poll.seen.length);
    live.edit("still ");
    await target.hasOpen(0);
    release();
    expect(await saving.completed()).to.deep.equal(["new"]);
    expect(await poll.got(2)).to.deep.equal(["new", "still new"]);
    expect(live.calls("/save")).to.have.length(1);
  });

  it("leaves other paths to the host's own sockets", async () => {
    const target = await live.mount();
    const own = new WebSocketServer({ noServer: true });
    target.host.on("upgrade", (incoming, socket, head) => {
      if (incoming.url === "/chat") {
        own.handleUpgrade(incoming, socket, head, (it) => it.close(4000));
      }
    });
    const socket = await openSocket({ url: target.url.replace("graphql", "chat") }, { init: null });
    expect(await socket.closed).to.equal(4000);
  });

  it("is loaded by the first upgrade", async () => {
    const target = await live.serve();
    expect(await target.ask("{ hasLoadedWs }")).to.deep.equal({ hasLoadedWs: false });
    expect(await askOnce(target, "{ hasLoadedWs }")).to.equal(true);
  });

  it("is served by workers, whose subscriptions add up while they live", async () => {
    const target = await live.serve({ workers: 2 });
    const polls = [0, 1, 2].map(() => target.subscribe("graphql-ws", "state"));
    await Promise.all(polls.map((poll) => poll.got(1)));
    await target.hasOpen(3);

    const socket = await openSocket(target);
    socket.subscribe("1", "subscription { daily }");
    socket.subscribe("2", "{ pid }");
    for (const poll of polls) poll.stop();
    await target.hasOpen(1);
    process.kill((await socket.answerTo("2")).payload.data.pid, "SIGKILL");
    await target.server.logged("a worker ended");
    await target.hasOpen(0);
    expect(await target.close()).to.equal(0);
  });
});
