import { once } from "node:events";
import { request } from "node:http";
import { expect } from "chai";
import { bearer } from "../gateway/access/support.js";
import { posting } from "../gateway/fixture.js";
import { until } from "../support/serve.js";
import { useLive } from "./fixture.js";
import { openSocket } from "./raw-socket.js";

const [SSE, WS] = ["graphql-sse", "graphql-ws"];
const FLOOD = "count(to: 1000000, padding: 20000)";
const FELL_BEHIND = 'bridgeflow_limit_hits_total{limit="subscriptionBacklog"} 1';

const askingFor = (selection, headers) =>
  posting(`subscription { ${selection} }`, {
    headers: { accept: "text/event-stream", ...headers },
  });

/** Each subscribes, reads nothing, and gives the means to vanish. */
const DEAF_CLIENTS = {
  async "an event stream"({ url }, selection) {
    const { body, ...options } = askingFor(selection);
    const [response] = await once(request(url, options).end(body), "response");
    response.on("error", () => {});
    return () => response.socket.resetAndDestroy();
  },
  async "a WebSocket"(target, selection) {
    const socket = await openSocket(target);
    socket.subscribe("1", `subscription { ${selection} }`);
    socket.pause();
    return () => socket.terminate();
  },
  async fetch({ url, fetch }, selection) {
    const { body } = await fetch(url, askingFor(selection));
    return () => body.cancel().catch(() => {});
  },
};

describe("subscriptions in trouble", () => {
  const live = useLive();

  for (const [name, subscribe] of Object.entries(DEAF_CLIENTS)) {
    const start = () => (name === "fetch" ? live.viaFetch() : live.serve());

    it(`lets go of a client that vanishes from ${name}`, async () => {
      const target = await start();
      const vanish = await subscribe(target, "feed");
      await target.hasFeeds(1);
      await target.hasOpen(1);
      await vanish();
      await target.hasFeeds(0);
      await target.hasOpen(0);
    });

    it(`closes a client that stops reading ${name}`, async () => {
      const target = await start();
      live.cleanUps.push(await subscribe(target, FLOOD));
      await target.hasMetric(FELL_BEHIND);
      await target.hasFeeds(0);
      await target.hasOpen(0);
    });

    it(`shuts down although nobody reads ${name}`, async () => {
      const target = await start();
      live.cleanUps.push(await subscribe(target, "feed"));
      await target.hasFeeds(1);
      await target.emit(1, 2);
      expect(await target.close()).to.equal(target.server && 0);
    });
  }

  it("closes although a subscription that has ended is still unread", async () => {
    const target = await live.viaFetch();
    await DEAF_CLIENTS.fetch(target, "count(to: 5)");
    await target.hasOpen(0);
    await target.close();
  });

  for (const client of [WS, SSE]) {
    it(`gives ${client} a burst of 10,000 events in order`, async () => {
      const stream = (await live.serve()).subscribe(client, "count(to: 10000)");
      expect(await stream.completed()).to.deep.equal([...Array(10_000).keys()]);
    });

    it(`gives ${client} a burst of 10 MB`, async () => {
      const stream = (await live.serve()).subscribe(client, "count(to: 1000, padding: 10000)");
      expect(await stream.completed()).to.have.length(1000);
    });

    it(`ends that of ${client} when its token expires`, async () => {
      const target = await live.mount();
      const headers = await bearer({ sub: "ann", exp: Math.ceil(Date.now() / 1000) + 3 });
      const stream = target.subscribe(client, "feed", headers);
      await target.hasFeeds(1);
      expect(await stream.completed()).to.deep.equal(["UNAUTHENTICATED"]);
      await target.hasFeeds(0);
    });

    it(`has ${client} subscribe again after a reload, also to one that was starting`, async () => {
      const target = await live.serve({ watch: true });
      live.hold("/start");
      const [poll, , starting] = ["state", "feed", "slowStart"].map((it) =>
        target.subscribe(client, it),
      );
      await poll.got(1);
      await target.hasOpen(3);
      await until(() => live.calls("/start").length === 1);
      live.edit("still ");
      expect(await poll.got(2)).to.deep.equal(["new", "still new"]);
      await until(() => live.calls("/start").length === 2);
      await target.hasOpen(3);
      await target.hasFeeds(1);
      expect(starting.seen).to.deep.equal([]);
    });
  }

  it("leaves none on the old files that was on its way during a reload", async () => {
    const target = await live.serve({ watch: true });
    const { body, ...options } = askingFor("state");
    const slow = request(target.url, options);
    slow.write(body.slice(0, 5));
    await target.hasOpen(0);
    live.edit("still ");
    await target.server.logged("eloaded");
    const [response] = await once(slow.end(body.slice(5)), "response");
    let text = "";
    response.on("data", (chunk) => (text += chunk));
    await until(() => response.complete || text.includes("event:"));
    expect(text).not.to.include("event:");
  });

  it("tells no client at a shutdown that its subscription is complete", async () => {
    const target = await live.serve();
    const polls = [WS, SSE, "Apollo Client"].map((client) => target.subscribe(client, "state"));
    await Promise.all(polls.map((poll) => poll.got(1)));
    expect(await target.close()).to.equal(0);
    const [overSocket, overSse, ofApollo] = polls;
    await until(() => overSocket.failure && overSse.failure);
    // Apollo Client gives the error that its RetryLink would act on.
    expect((await ofApollo.got(2))[1]).to.match(/premature end/);
  });

  it("refuses one beyond maxSubscriptions, until another ends", async () => {
    const target = await live.mount({ maxSubscriptions: 1 });
    const first = target.subscribe(SSE, "daily");
    await first.got(1);
    expect(await target.subscribe(WS, "daily").got(1)).to.deep.equal(["TOO_MANY_SUBSCRIPTIONS"]);
    expect((await fetch(target.url, askingFor("daily"))).status).to.equal(503);
    first.stop();
    await target.hasOpen(0);
    expect(await target.subscribe(WS, "daily").got(1)).to.deep.equal(["new"]);
  });

  it("gives one subject 100, and anonymous callers more", async () => {
    const { url, fetch } = await live.viaFetch();
    async function statusesOf(count, headers) {
      const asked = Array.from({ length: count }, () => fetch(url, askingFor("daily", headers)));
      const responses = await Promise.all(asked);
      live.cleanUps.push(() => Promise.all(responses.map(({ body }) => body.cancel())));
      return responses.map(({ status }) => status).filter((status) => status !== 200);
    }
    expect(await statusesOf(101, await bearer({ sub: "ann" }))).to.deep.equal([429]);
    expect(await statusesOf(1, await bearer({ sub: "bob" }))).to.deep.equal([]);
    expect(await statusesOf(101)).to.deep.equal([]);
  });
});
