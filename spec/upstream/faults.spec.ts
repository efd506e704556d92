import { once } from "node:events";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { createUndiciHttpCall } from "../../lib/node/http-call.js";
import { never, onBothExecutors, rejection, sleep } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { onBothTransports } from "./transports.js";

const JSON_TYPE = { "content-type": "application/json" };
const GZIP = { "content-encoding": "gzip" };
const redirect = (status, location) => ({ status, headers: { location } });
const reset = (response) => response.socket.resetAndDestroy();
const closed = (socket) => socket.destroyed || once(socket, "close").catch(() => {});

function cutShort(response) {
  response.writeHead(200, { "content-length": 100 }).write("[1,", () => response.destroy());
}

function flood(response) {
  response.write("x".repeat(16_384), (error) => error || setImmediate(flood, response));
}

const bomb = gzipSync(Buffer.alloc(5_000_000));

const numbers = JSON.stringify(Array.from({ length: 2000 }, (_, index) => index));
const HALVES = Object.entries({ gzip: gzipSync(numbers), br: brotliCompressSync(numbers) }).map(
  ([encoding, whole]) => ({ encoding, whole, half: whole.subarray(0, whole.length / 2) }),
);

/** The reply, the error's message, and whether the connection is beyond use afterwards. */
const FAULTS = {
  "a reset connection": [reset, /GET \S+ failed: .*(ECONNRESET|closed)/, true],
  "a body cut short": [cutShort, /GET \S+ failed: .*(closed|length)/, true],
  "a body that floods": [flood, /more than http.maxBytes \(100000 bytes\)/, true],
  "a body that stalls": [(response) => response.write("["), /timed out/, true],
  "a compressed body that stalls": [
    (response) => response.writeHead(200, GZIP).write(bomb.subarray(0, 20)),
    /timed out/,
    true,
  ],
  "a small gzip that inflates past the limit": [{ headers: GZIP, body: bomb }, /http.maxBytes/],
  "such a gzip that never ends": [
    (response) => response.writeHead(200, GZIP).write(bomb),
    /http.maxBytes/,
    true,
  ],
  "a corrupt gzip": [{ headers: GZIP, body: "not gzip" }, /failed: incorrect header check/],
  "invalid JSON": [{ headers: JSON_TYPE, body: "{" }, /invalid JSON/],
  "an HTML error page": [{ status: 502, body: "<h1>Bad gateway</h1>" }, /status 502/],
  "a redirect loop": [redirect(302, "/"), /redirected more than 20 times/],
  "a redirect to another scheme": [redirect(302, "data:,1"), /no HTTP URL/],
};

onBothTransports("httpCall against a bad upstream", (create) => {
  let upstream;
  let other;
  beforeEach(async () => ([upstream, other] = [await startUpstream(), await startUpstream()]));
  afterEach(() => Promise.all([upstream.close(), other.close()]));

  const call = (input, context) => create()({ baseUrl: upstream.url, ...input }, context);
  const answer = (...replies) => (upstream.respond = (_, nth) => replies[nth - 1]);

  onBothExecutors("in a bridge", (run) => {
    for (const [title, [reply, message, breaksConnection]] of Object.entries(FAULTS)) {
      it(`names ${title}, can catch it, and lets go of the socket`, async () => {
        upstream.respond = () => reply;
        const options = {
          blocks: `tool api from std.httpCall {
            .baseUrl = "${upstream.url}"
            .http.maxBytes = 100000
          }`,
          tools: { std: { httpCall: create() } },
          toolTimeoutMs: title.includes("stalls") ? 100 : 0,
        };
        expect((await rejection(run("with api\n o.r <- api", options))).message).to.match(message);
        const { data } = await run('with api\n o.r <- api catch "caught"', options);
        expect(data).to.deep.equal({ r: "caught" });

        await Promise.all(upstream.requests.map((request) => request.closed));
        if (breaksConnection) {
          await Promise.all(upstream.requests.map(({ socket }) => closed(socket)));
        }
      });
    }
  });

  for (const { encoding, whole, half } of HALVES) {
    it(`fails when the connection breaks in a ${encoding} body`, async () => {
      const headers = { "content-encoding": encoding, "content-length": whole.length };
      upstream.respond = () => (response) =>
        response.writeHead(200, headers).write(half, () => response.destroy());
      expect((await rejection(call())).message).to.match(/failed: .*(closed|length)/);
    });

    it(`fails on half of a JSON body in ${encoding}`, async () => {
      answer({ headers: { ...JSON_TYPE, "content-encoding": encoding }, body: half });
      expect((await rejection(call())).message).to.match(/invalid JSON|unexpected end of file/);
    });
  }

  it("accepts a body of exactly http.maxBytes", async () => {
    upstream.respond = () => ({ body: "four" });
    expect(await call({ http: { maxBytes: "4" } })).to.equal("four");
    expect((await rejection(call({ http: { maxBytes: 3 } }))).message).to.include("maxBytes");
  });

  describe("redirects", () => {
    const credentials = { authorization: "a", cookie: "b", "x-api-key": "c", "x-odd": "d" };

    it("keep credentials within an origin, and lose them for good outside it", async () => {
      answer(redirect(302, "/next"), redirect(307, other.url), { json: "done" });
      other.respond = () => redirect(302, upstream.url);
      expect(await call({ headers: { ...credentials, accept: "e" } })).to.equal("done");
      expect(upstream.requests[1].headers).to.include(credentials);
      for (const { headers } of [other.requests[0], upstream.requests[2]]) {
        expect(headers).to.include({ accept: "e" }).and.not.have.any.keys(credentials);
      }
    });

    it("take no body to another origin", async () => {
      for (const [status, method] of [
        [307, "POST"],
        [308, "PATCH"],
        [302, "PUT"],
      ]) {
        upstream.respond = () => redirect(status, other.url);
        expect((await rejection(call({ method, a: 1 }))).message).to.include("another origin");
      }
      expect(other.requests).to.be.empty;
      upstream.respond = () => redirect(303, other.url);
      await call({ method: "POST", a: 1 });
      expect(other.requests[0]).to.include({ method: "GET", body: "" });
    });

    for (const [status, method, next, http] of [
      [301, "POST", "GET", { write: false }],
      [302, "POST", "GET"],
      [302, "PUT", "PUT"],
      [303, "PUT", "GET"],
      [307, "POST", "POST"],
      [308, "POST", "POST"],
    ]) {
      it(`turn ${method} into ${next} on ${status}`, async () => {
        answer(redirect(status, "/next"));
        await call({ method, a: 1, http });
        const request = upstream.requests[1];
        expect(request).to.include({ method: next, body: next === "GET" ? "" : '{"a":1}' });
        expect("content-type" in request.headers).to.equal(next !== "GET");
      });
    }

    it("may name their target in UTF-8", async () => {
      const location = Buffer.from("/zürich€").toString("latin1");
      answer({ ...redirect(302, location), body: Buffer.alloc(0) });
      await call();
      expect(decodeURIComponent(upstream.requests[1].url)).to.equal("/zürich€");
    });

    it("do not wait for a body that never ends", async () => {
      answer((response) => response.writeHead(302, { location: "/b" }).write("…"), { json: 1 });
      expect(await call()).to.equal(1);
      await closed(upstream.requests[0].socket);
    });

    it("without a location are an HttpError", async () => {
      answer({ status: 302 });
      expect(await rejection(call())).to.include({ status: 302 });
    });
  });

  describe("retries", () => {
    const http = { retries: 1 };
    const busy = (retryAfter) => ({ status: 429, headers: { "retry-after": retryAfter } });

    for (const [title, failure] of [
      ["a reset", reset],
      ["a body cut short", cutShort],
      ["a Retry-After that makes no sense", busy("soon")],
      ["a Retry-After that only looks like a date", busy("in 2999")],
      ...[408, 429, 502, 503, 504].map((status) => [status, { status }]),
    ]) {
      it(`get past ${title}`, async () => {
        answer(failure, { json: "ok" });
        expect(await call({ http }, { timeoutMs: 0 })).to.equal("ok");
      });
    }

    it("end with the last failure", async () => {
      answer({ status: 503 }, { status: 504 });
      expect(await rejection(call({ http }))).to.include({ status: 504 });
    });

    it("repeat a POST only if it has an Idempotency-Key", async () => {
      answer({ status: 503 }, { status: 503 }, { json: "ok" });
      await rejection(call({ method: "POST", http }));
      expect(upstream.requests).to.have.length(1);
      expect(await call({ method: "POST", http, headers: { "Idempotency-Key": 1 } })).to.equal(
        "ok",
      );
    });

    it("leave lasting failures alone", async () => {
      answer({ status: 500 }, { body: "too large" });
      await rejection(call({ http }));
      await rejection(call({ http: { ...http, maxBytes: 2 } }));
      expect(upstream.requests).to.have.length(2);
    });

    it("give up at once when Retry-After lies past the timeout", async () => {
      answer(
        busy("3600"),
        busy(new Date(Date.now() + 3_600_000).toUTCString()),
        busy("9999999999"),
      );
      for (const timeoutMs of [600_000, 600_000, 0]) {
        expect(await rejection(call({ http }, { timeoutMs }))).to.include({ status: 429 });
      }
      expect(upstream.requests).to.have.length(3);
    });

    for (const [title, reply] of [
      ["waiting out Retry-After", () => busy("3600")],
      ["a request", never],
    ]) {
      it(`stop when the signal fires during ${title}`, async () => {
        const controller = new AbortController();
        upstream.respond = () => {
          sleep(150).then(() => controller.abort());
          return reply();
        };
        const error = await rejection(call({ http }, { signal: controller.signal }));
        expect(error).to.equal(controller.signal.reason);
        expect(upstream.requests).to.have.length(1);
      });
    }
  });
});

describe("httpCall on undici, given a whole message", () => {
  for (const { encoding, half } of HALVES) {
    it(`fails on half of a text in ${encoding}`, async () => {
      const headers = { "content-encoding": encoding };
      const upstream = await startUpstream(() => ({ headers, body: half }));
      try {
        const error = await rejection(createUndiciHttpCall()({ baseUrl: upstream.url }));
        expect(error.message).to.include("failed: unexpected end of file");
      } finally {
        await upstream.close();
      }
    });
  }
});
