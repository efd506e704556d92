import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import { createGzip } from "node:zlib";
import { expect } from "chai";
import { publicViewOf } from "../../lib/base/public-view.js";
import { undiciTransport } from "../../lib/node/undici-transport.js";
import { fetchTransport } from "../../lib/upstream/fetch-transport.js";
import { httpCallOver } from "../../lib/upstream/http-call.js";
import { upstreamLoad } from "../../lib/upstream/load/index.js";
import { rejection } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";

const SSE = { "content-type": "text/event-stream" };
const NDJSON = { "content-type": "application/x-ndjson" };
const NO_MORE = { status: 204, body: "" };
const whole = (body, headers = SSE) => ({ headers, body });
const endless =
  (body, headers = SSE) =>
  (response) =>
    response.writeHead(200, headers).write(body);
const broken =
  (body, headers = SSE) =>
  (response) => {
    response.writeHead(200, headers).write(body, () => response.socket.end());
  };

for (const [name, transport] of Object.entries({
  fetch: fetchTransport,
  undici: undiciTransport,
})) {
  describe(`http.response = "events" (${name})`, () => {
    let upstream, httpCall, pauses;
    beforeEach(async () => {
      upstream = await startUpstream();
      pauses = [];
      httpCall = httpCallOver({
        transport: transport(),
        load: upstreamLoad({ upstreamConcurrency: 1, breaker: false }, String),
        pause: async (milliseconds) => void pauses.push(milliseconds),
      });
    });
    afterEach(() => upstream.close());

    const answers = (...all) => (upstream.respond = (_, nth) => all[nth - 1] ?? NO_MORE);
    const sent = (header) => upstream.requests.map(({ headers }) => headers[header]);
    const open = ({ http, ...input } = {}, context?) =>
      httpCall({ baseUrl: upstream.url, ...input, http: { response: "events", ...http } }, context);
    const nextData = async (stream) => (await stream.next()).value.data;

    /** The data of all events, and then the message of the error that ends them. */
    async function dataOf(opening) {
      const all = [];
      try {
        for await (const { data } of await opening) all.push(data);
      } catch (error) {
        all.push(error.message.replace(`${upstream.url}/ `, ""));
      }
      return all;
    }

    it("reads Server-Sent Events, however their bytes are split", async () => {
      const text = '\uFEFF: hi\n\ndata: {"n":\r\ndata: 1}\r\n\r\nevent: é\nid: 7\ndata: a €\r\r';
      answers(async (response) => {
        response.writeHead(200, SSE);
        for (const byte of Buffer.from(text)) {
          response.write(Buffer.of(byte));
          await nextTurn();
        }
      });
      const stream = await open();
      expect((await stream.next()).value).to.eql({ event: "message", id: null, data: { n: 1 } });
      expect((await stream.next()).value).to.eql({ event: "é", id: "7", data: "a €" });
      await stream.return();
    });

    it("reads NDJSON to its end, and fails if that is cut short", async () => {
      answers(
        whole('{"a":1}\r\n\nplain\n9007199254740993', NDJSON),
        whole('1\n{"a":', NDJSON),
        broken("2", NDJSON),
      );
      expect(await dataOf(open())).to.eql([{ a: 1 }, "plain", "9007199254740993"]);
      expect(await dataOf(open())).to.eql([1, "GET failed: it ended in the middle of a line"]);
      expect(await dataOf(open())).to.eql(["GET failed: other side closed"]);
    });

    it("takes lines of application/json, but not those of an indented document", async () => {
      const json = { "content-type": "application/json" };
      answers(whole('{"a":1}\n"b"\n', json), whole('{\n  "a": 1\n}\n', json));
      expect(await dataOf(open())).to.eql([{ a: 1 }, "b"]);
      expect(await dataOf(open())).to.eql([
        "GET answered with application/json, but not with one value on each line",
      ]);
    });

    it("decompresses events as they come", async () => {
      answers((response) => {
        const gzip = createGzip();
        gzip.pipe(response.writeHead(200, { ...SSE, "content-encoding": "gzip" }));
        gzip.write("data: 1\n\n");
        gzip.flush();
      });
      const stream = await open();
      expect(await nextData(stream)).to.equal(1);
      await stream.return();
      await upstream.requests[0].closed;
    });

    it("fails the call for a bad status, a page, or a start that is too late", async () => {
      answers(
        { status: 403, json: { why: 1 } },
        endless("<p>", { "content-type": "text/html" }),
        () => {},
      );
      expect(await rejection(open())).to.deep.include({ status: 403, body: { why: 1 } });
      expect((await rejection(open())).message).to.include("text/html, which is neither");
      await upstream.requests[1].closed;
      expect((await rejection(open({ http: { timeoutMs: 50 } }))).name).to.include("Timeout");
      expect((await rejection(open({ http: { pages: true } }))).message).to.include('"events"');
    });

    it("outlasts its time limit, holds no slot, and is neither cached nor shared", async () => {
      const responses = [];
      upstream.respond = () => (response) => {
        if (responses.push(response) < 3) response.writeHead(200, SSE).flushHeaders();
      };
      const input = { cache: 60, http: { dedupe: true, timeoutMs: 500 } };
      const streams = await Promise.all([open(input), open(input)]);
      const firsts = Promise.all(streams.map(nextData));
      await rejection(open(input));
      for (const [index, response] of responses.slice(0, 2).entries()) {
        response.end(`data: ${index}\n\n`);
      }
      expect(await firsts).to.eql([0, 1]);
      expect(responses).to.have.length(3);
      await Promise.all(streams.map((it) => it.return()));
    });

    it("holds each event to http.maxBytes, and not all of them", async () => {
      const tooLarge = "GET answered with more than http.maxBytes (4 bytes)";
      answers(
        whole(`${"data: 1234\n\n".repeat(3)}data: €€\n\n`),
        endless(`data: 1\n\ndata: ${"x".repeat(99)}`),
        endless(`1\n${"x".repeat(99)}`, NDJSON),
      );
      const limited = () => dataOf(open({ http: { maxBytes: 4 } }));
      expect(await limited()).to.eql([1234, 1234, 1234, tooLarge]);
      expect(await limited()).to.eql([1, tooLarge]);
      expect(await limited()).to.eql([1, tooLarge]);
      await Promise.all(upstream.requests.map(({ closed }) => closed));
    });

    it("goes on after the last whole event, waits as it is told, and stops at a 204", async () => {
      answers(
        whole("retry: 20000\nid: é1\ndata: 1\n\nid: 2\ndata: half"),
        { status: 503, headers: { "retry-after": "30" } },
        whole("id: 2\ndata: 2\n\ndata: 3\n\n"),
      );
      expect(await dataOf(open())).to.eql([1, 2, 3]);
      const first = Buffer.from("é1").toString("latin1");
      expect(sent("last-event-id")).to.eql([undefined, first, first, "2"]);
      expect(pauses).to.eql([20_000, 30_000, 20_000]);
    });

    it("goes on from an id that came without data, and takes empty data for an event", async () => {
      answers(whole("data:\n\nid: 5\n\n"));
      expect(await dataOf(open())).to.eql([""]);
      expect(sent("last-event-id")).to.eql([undefined, "5"]);
    });

    it("backs off while it keeps breaking, and gives up at a lasting refusal", async () => {
      answers(...Array(8).fill(broken("data: half")), { status: 404 });
      const error = await rejection((await open()).next());
      expect(publicViewOf(error).extensions).to.eql({ code: "UPSTREAM_HTTP_ERROR", status: 404 });
      expect(pauses[0]).to.equal(1000);
      expect(pauses.at(-1)).to.be.within(5000, 10_000);
    });

    it("does not ask again for a stream that ends without an id, or for a write", async () => {
      answers(whole("data: 1\n\n"), whole("id: 1\ndata: 2\n\n"), broken("data: half"));
      expect(await dataOf(open())).to.eql([1]);
      expect(await dataOf(open({ method: "POST" }))).to.eql([2]);
      expect(await dataOf(open({ method: "POST" }))).to.eql(["POST failed: other side closed"]);
      expect(upstream.requests).to.have.length(3);
    });

    it("retries, follows a redirect, and logs in again for a later connection", async () => {
      const token = (text) => ({ json: { access_token: text } });
      const moved = { status: 307, headers: { location: "/there" } };
      answers(
        ...[token("first"), { status: 503 }, moved, whole("id: 1\ndata: 1\n\n")],
        ...[{ status: 401 }, token("second"), whole("data: 2\n\n")],
      );
      const oauth2 = { tokenUrl: `${upstream.url}/token`, clientId: "a", clientSecret: "hush" };
      const stream = await open({ http: { oauth2, retries: 1 } });
      expect(inspect(stream, { depth: 9, showHidden: true })).not.to.match(/hush|first/);
      expect(await dataOf(stream)).to.eql([1, 2]);
      expect(sent("authorization")[6]).to.equal("Bearer second");
      expect(sent("last-event-id").slice(5, 7)).to.eql([undefined, "1"]);
    });

    it("closes at once on return() or an abort, while next() waits", async () => {
      upstream.respond = () => endless("id: 1\ndata: 1\n\n");
      const controller = new AbortController();
      const streams = [await open(), await open({}, { signal: controller.signal })];
      await Promise.all(streams.map(nextData));
      const [returned, aborted] = [streams[0].next(), rejection(streams[1].next())];
      await streams[0].return();
      controller.abort(new Error("Left"));
      expect((await returned).done).to.equal(true);
      expect((await aborted).message).to.equal("Left");
      await Promise.all(upstream.requests.map(({ closed }) => closed));
      expect(upstream.requests).to.have.length(2);
    });

    it("closes a stream that nobody reads, and opens only a read again for a late reader", async () => {
      upstream.respond = (_, nth) => endless(`data: ${nth}\n\n`);
      const http = { timeoutMs: 500 };
      const [read, write] = [await open({ http }), await open({ http, method: "POST" })];
      await Promise.all(upstream.requests.map(({ closed }) => closed));
      expect(await dataOf(write)).to.eql(["POST was closed, since nothing read it in time"]);
      expect(await nextData(read)).to.equal(3);
      await read.return();
    });

    it("makes the upstream wait for a slow reader, and loses nothing", async () => {
      const [count, event] = [1000, `data: ${"x".repeat(65_536)}\n\n`];
      let written = 0;
      answers(async (response) => {
        // Without chunks, only the closing of the socket ends the response.
        response.useChunkedEncodingByDefault = false;
        response.writeHead(200, SSE);
        for (; written < count; written++) {
          if (!response.write(event)) await once(response, "drain");
        }
        response.end();
      });
      const stream = await open();
      await stream.next();
      for (let turn = 0; turn < 5000; turn++) await nextTurn();
      expect(written).to.be.below(count / 2);
      expect(await dataOf(stream)).to.have.length(count - 1);
    });
  });
}
