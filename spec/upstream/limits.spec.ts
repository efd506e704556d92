import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { Agent, buildConnector, errors, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

const TEXT = Array.from({ length: 5000 }, (_, line) => `${line}\n`).join("");

onBothTransports("where an exchange ends", (create) => {
  const upstream = useUpstream();
  const call = (input) => create()({ baseUrl: upstream.url, ...input });

  for (const [title, encoding, whole] of [
    ["gzip", "gzip", gzipSync(TEXT)],
    ["deflate", "deflate", deflateSync(TEXT)],
    ["raw deflate", "deflate", deflateRawSync(TEXT)],
    ["brotli", "br", brotliCompressSync(TEXT)],
    ["brotli over gzip", "gzip, br", brotliCompressSync(gzipSync(TEXT))],
  ]) {
    it(`takes text in ${title} only if it is whole`, async () => {
      const headers = { "content-type": "text/csv", "content-encoding": encoding };
      for (const length of [8, whole.length >> 1, whole.length - 1]) {
        upstream.respond = () => ({ headers, body: whole.subarray(0, length) });
        expect(await failureOf(call())).to.include("unexpected end of file");
      }
      upstream.respond = () => ({ headers, body: whole });
      expect(await call()).to.equal(TEXT);
      expect(await call({ method: "HEAD" })).to.equal(null);
    });
  }

  it("reads an asctime Retry-After in GMT, wherever it runs", async () => {
    const zone = process.env.TZ;
    process.env.TZ = "Asia/Tokyo";
    const headers = {
      date: "Mon, 01 Jan 2024 00:00:00 GMT",
      "retry-after": "Mon Jan  1 00:00:01 2024",
    };
    upstream.respond = (_, nth) => (nth === 1 ? { status: 503, headers } : {});
    const startedAt = Date.now();
    try {
      await call({ http: { retries: 1 } });
    } finally {
      if (zone === undefined) delete process.env.TZ;
      else process.env.TZ = zone;
    }
    expect(Date.now() - startedAt).to.be.at.least(990);
  });

  describe("when the dispatcher gives up connecting", () => {
    let usual, failuresLeft;
    beforeEach(() => {
      usual = getGlobalDispatcher();
      const reallyConnect = buildConnector({});
      const connect = (options, done) => {
        if (failuresLeft-- <= 0) return reallyConnect(options, done);
        setTimeout(() => done(new errors.ConnectTimeoutError(), null), 20);
      };
      setGlobalDispatcher(new Agent({ connect }));
    });
    afterEach(() => setGlobalDispatcher(usual));

    it("goes on, and sends a write once", async () => {
      failuresLeft = 3;
      await call({ method: "POST", a: 1 });
      expect(upstream.requests.map(({ body }) => body)).to.eql(['{"a":1}']);
    });

    it("stops at the call's limit", async () => {
      failuresLeft = Infinity;
      expect(await failureOf(call({ http: { timeoutMs: 200 } }))).to.include("timed out");
    });
  });
});
