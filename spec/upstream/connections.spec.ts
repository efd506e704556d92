import { expect } from "chai";
import { rejection, sleep } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { onBothTransports } from "./transports.js";

const DEATHS = {
  closed: (response) => response.socket.destroy(),
  reset: (response) => response.socket.resetAndDestroy(),
};

onBothTransports("the connections of httpCall", (create) => {
  let upstream, httpCall;
  beforeEach(async () => {
    upstream = await startUpstream();
    httpCall = create();
  });
  afterEach(() => upstream.close());

  const call = (input) => httpCall({ baseUrl: upstream.url, ...input });

  /** Leaves idle connections in the pool, and forgets the requests that opened them. */
  async function warmUp(count = 1) {
    await Promise.all(Array.from({ length: count }, () => call()));
    await sleep(10);
    return new Set(upstream.requests.splice(0).map(({ socket }) => socket));
  }

  for (const [title, die] of Object.entries(DEATHS)) {
    describe(`when one is ${title} without an answer`, () => {
      for (const input of [
        { method: "GET" },
        { method: "PUT", a: 1, http: { retries: 1 } },
        { method: "POST", headers: { "idempotency-key": "k" }, http: { write: false } },
      ]) {
        it(`sends ${JSON.stringify(input)} again if it was reused`, async () => {
          const used = await warmUp(3);
          upstream.respond = ({ socket }) => (used.has(socket) ? die : { json: "ok" });
          expect(await call(input)).to.equal("ok");
          const [first, ...others] = upstream.requests.map(({ method, body }) => [method, body]);
          expect(others).to.eql([first]);
        });
      }

      for (const [behaviour, warm, input, count] of [
        ["sends it only once more", 3, {}, 2],
        ["does not repeat a POST", 1, { method: "POST" }, 1],
        ["does not repeat a PUT", 1, { method: "PUT", a: 1 }, 1],
        ["nor a POST with a key", 1, { method: "POST", headers: { "idempotency-key": "k" } }, 1],
        ["nor a GET that writes", 1, { http: { write: true } }, 1],
        ["does not repeat what a new connection lost", 0, {}, 1],
      ]) {
        it(behaviour, async () => {
          await warmUp(warm);
          upstream.respond = () => die;
          expect((await rejection(call(input))).message).to.match(/closed|ECONNRESET/);
          expect(upstream.requests).to.have.length(count);
        });
      }
    });
  }

  it("does not repeat a request whose answer had begun", async () => {
    await warmUp();
    upstream.respond = () => (response) =>
      response.writeHead(200, { "content-length": 9 }).write("[", () => response.destroy());
    await rejection(call());
    expect(upstream.requests).to.have.length(1);
  });

  it("drops the headers of another connection, and none that its Connection names", async () => {
    const dropped = {
      Expect: "100-continue",
      "HTTP2-Settings": "a",
      "Keep-Alive": "timeout=5",
      "Proxy-Connection": "close",
      TE: "trailers",
      Trailer: "x-sum",
      "Transfer-Encoding": "chunked",
      Upgrade: "h2c",
    };
    const others = { connection: "close, x-tenant", "content-length": 999, "x-tenant": "t" };
    await call({ method: "POST", a: 1, headers: { ...dropped, ...others } });
    const [{ headers, body }] = upstream.requests;
    expect(body).to.equal('{"a":1}');
    expect(headers).to.include({
      connection: "keep-alive",
      "content-length": "7",
      "x-tenant": "t",
    });
    expect(headers).not.to.have.any.keys(Object.keys(dropped).map((name) => name.toLowerCase()));
  });
});
