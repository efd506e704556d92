import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { HttpError } from "../../lib/upstream/index.js";
import { bridgeText, never, onBothExecutors, rejection } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { startUpstream } from "../support/upstream.js";

const JSON_TYPE = { "content-type": "application/json" };

onBothTransports("std.httpCall", (create) => {
  let upstream;
  let httpCall;
  beforeEach(async () => {
    upstream = await startUpstream();
    httpCall = create();
  });
  afterEach(() => upstream.close());

  const call = (input = {}, context) =>
    httpCall({ baseUrl: `${upstream.url}/v1`, ...input }, context);

  async function sent(input) {
    await call(input);
    return upstream.requests.at(-1);
  }

  async function refusal(input) {
    const error = await rejection(call(input));
    expect(upstream.requests).to.be.empty;
    return error.message;
  }

  function read(reply, input) {
    upstream.respond = () => reply;
    return call(input);
  }

  describe("the URL", () => {
    for (const [base, path, url] of [
      ["/v1", "people", "/v1/people"],
      ["/v1/", "//people/", "/v1/people/"],
      ["", "/people", "/people"],
      ["/v1", "", "/v1"],
      ["/v1/", null, "/v1/"],
      ["/v1", "?a=1", "/v1?a=1"],
      ["/v1", 0, "/v1/0"],
      ["/v1", "/a/../b c/ü%2F", "/v1/b%20c/%C3%BC%2F"],
      ["/v1?key=k", "/people?a=1", "/v1/people?key=k&a=1"],
    ]) {
      it(`joins "${base}" and ${JSON.stringify(path)} as ${url}`, async () => {
        expect((await sent({ baseUrl: upstream.url + base, path })).url).to.equal(url);
      });
    }

    it("is the path when there is no baseUrl", async () => {
      const request = await sent({ baseUrl: undefined, path: `${upstream.url}/x?a=1`, b: 2 });
      expect(request.url).to.equal("/x?a=1&b=2");
    });

    it("may not leave the base path", async () => {
      for (const path of ["/../admin", "..", "%2e%2E/admin", "a\\..\\..\\admin", "../v1-beta"]) {
        expect(await refusal({ path })).to.include("leaves the base path");
      }
    });

    it("has to be an HTTP URL", async () => {
      expect(await refusal({ baseUrl: "ann:s3cret@api.test?key=s3cret" })).to.equal(
        'httpCall expects baseUrl to be a URL that starts with http:// or https://, but got "api.test"',
      );
      expect(await refusal({ baseUrl: null, path: "/people" })).to.include("has no baseUrl");
    });

    it("gives up its credentials to a Basic header", async () => {
      const { headers } = await sent({ baseUrl: upstream.url.replace("//", "//ann:p%40ss@") });
      expect(headers.authorization).to.equal(`Basic ${btoa("ann:p@ss")}`);
    });
  });

  describe("data", () => {
    it("is the query of a GET, without its nulls", async () => {
      const data = { n: 0, f: false, e: "", z: null, u: undefined, s: "1+2&x", body: "b" };
      const { url, body } = await sent({ ...data, cache: 0 });
      expect([url, body]).to.deep.equal(["/v1?n=0&f=false&e=&s=1%2B2%26x&body=b", ""]);
    });

    it("repeats a list's key, nests an object and writes a date as ISO text", async () => {
      const { url } = await sent({ a: [1, 2], o: { b: { c: 3 } }, d: new Date(0) });
      expect(decodeURIComponent(url)).to.equal("/v1?a=1&a=2&o[b][c]=3&d=1970-01-01T00:00:00.000Z");
    });

    it("numbers the rows of a list of objects or lists, in a query and in a form", async () => {
      const data = { r: [{ a: 1, t: [1, 2] }, null, { b: 2 }, 3], m: [[1], [2]], d: [new Date(0)] };
      const text =
        "r[0][a]=1&r[0][t]=1&r[0][t]=2&r[2][b]=2&r[3]=3&m[0]=1&m[1]=2&d=1970-01-01T00:00:00.000Z";
      const headers = { "content-type": "application/x-www-form-urlencoded" };
      expect(decodeURIComponent((await sent(data)).url)).to.equal(`/v1?${text}`);
      expect(decodeURIComponent((await sent({ ...data, method: "POST", headers })).body)).to.equal(
        text,
      );
    });

    it("is the JSON body of other methods", async () => {
      const request = await sent({ method: "patch", id: 2n ** 63n, z: null, query: "ü" });
      expect(request).to.include({
        method: "PATCH",
        url: "/v1",
        body: '{"id":9223372036854775808,"z":null,"query":"ü"}',
      });
      expect(request.headers).to.include(JSON_TYPE);
    });

    it("is form-encoded under a form content type", async () => {
      const headers = { "Content-Type": "application/x-www-form-urlencoded; charset=utf-8" };
      expect((await sent({ method: "POST", headers, a: "x y" })).body).to.equal("a=x+y");
    });

    it("when absent, gives a POST an empty object and a DELETE no body", async () => {
      expect((await sent({ method: "POST" })).body).to.equal("{}");
      expect((await sent({ method: "DELETE" })).body).to.equal("");
    });

    it("can be spelled out with http.body and http.query", async () => {
      const put = (body) => sent({ method: "PUT", http: { body, query: { dry: true } } });
      expect(await put({ a: null })).to.include({ url: "/v1?dry=true", body: '{"a":null}' });
      expect((await put([1])).body).to.equal("[1]");
      expect((await put("as is")).body).to.equal("as is");
    });

    it("is never dropped in silence", async () => {
      expect(await refusal({ method: "PUT", a: 1, http: { body: [] } })).to.include("fields (a)");
      expect(await refusal({ http: { body: [] } })).to.include("http.body with GET");
      expect(await refusal({ http: { query: "a=1" } })).to.include("http.query to be an object");
    });
  });

  describe("headers", () => {
    it("merge without regard to case, and null ones are left out", async () => {
      const { headers } = await sent({ headers: { "X-A": 1, "x-a": 2, "x-b": 1, "X-B": null } });
      expect(headers["x-a"]).to.equal("2");
      expect(headers).not.to.have.property("x-b");
    });

    it("that cannot be sent are named, without their value", async () => {
      expect(await refusal({ headers: { "x-key": "s3cret\r\n" } })).to.equal(
        'The header "x-key" holds a line break',
      );
      expect(await refusal({ headers: { "x-city": "Łódź" } })).to.include('"x-city" holds a');
      expect(await refusal({ headers: { "a b": 1 } })).to.include("not a valid header name");
    });
  });

  describe("the response", () => {
    const typed = (type, body) => ({ headers: { "content-type": type }, body });
    const encoded = (name, body) => ({ headers: { "content-encoding": name }, body });
    const latin1 = Buffer.from('"Zürich"', "latin1");
    const quoted = Buffer.from([0x93, 0x80, 0x94]);
    const image = Buffer.from(Array.from({ length: 100_001 }, (_, at) => (at * 7) % 256));
    const utf16 = Buffer.from("\uFEFF[1]", "utf16le");
    for (const [title, reply, value] of [
      ["nothing", { status: 204, body: "" }, null],
      ["a +json type", typed("application/problem+json", "7"), 7],
      ["text", typed("text/plain", "7"), "7"],
      ["an object labelled as text", typed("text/html", ' {"a":1}'), { a: 1 }],
      ["text that only opens like JSON", { body: "[ok] done" }, "[ok] done"],
      ["gzip", encoded("gzip", gzipSync("[1]")), [1]],
      ["deflate", encoded("deflate", deflateSync("[1]")), [1]],
      ["deflate without its wrapper", encoded("deflate", deflateRawSync("[1]")), [1]],
      ["brotli", encoded("br", brotliCompressSync("[1]")), [1]],
      ["two encodings", encoded("GZIP, br", brotliCompressSync(gzipSync("[1]"))), [1]],
      ["a charset given as an encoding", encoded("utf-8", "[1]"), [1]],
      ["the identity encoding", encoded("identity", "[1]"), [1]],
      ["an unknown encoding without a body", encoded("compress", ""), null],
      ["an image as base64", typed("image/png", image), image.toString("base64")],
      ["bytes without a type", { body: image }, image.toString("base64")],
      ["bytes of an unknown type", typed("application/x-thing", image), image.toString("base64")],
      [
        "bytes that name a charset",
        typed("application/pdf;charset=latin1", image),
        image.toString("base64"),
      ],
      ["bytes that open like UTF-16", typed("audio/mpeg", utf16), utf16.toString("base64")],
      ["UTF-8 under a binary type", typed("application/octet-stream", "ü"), "w7w="],
      ["a PDF that is all ASCII", typed("application/pdf", "%PDF"), "JVBERg=="],
      ["a protobuf that reads as JSON", typed("application/x-protobuf", "\n{}"), "Cnt9"],
      ["an empty image", typed("image/png", ""), null],
      ["a file that holds JSON", typed("application/octet-stream", "[1]"), "WzFd"],
      ["a type that only sounds binary", typed("application/vnd.zipcodes", "a"), "a"],
      ["an image that is text", typed("image/svg+xml", "<svg/>"), "<svg/>"],
      [
        "an unknown type by its charset",
        typed("application/x-thing;charset=latin1", latin1),
        '"Zürich"',
      ],
      ["UTF-16 without a type", { body: utf16 }, [1]],
      ["windows-1252", typed("text/plain; charset=windows-1252", quoted), "“€”"],
      ["Latin-1 as windows-1252", typed("text/plain; charset=iso-8859-1", quoted), "“€”"],
      ["Shift JIS", typed("text/csv; charset=shift_jis", Buffer.from([0x82, 0xa0])), "あ"],
      ["an encoding without a body", encoded("gzip", ""), null],
      ["characters that span chunks", { body: "€".repeat(100_000) }, "€".repeat(100_000)],
      ["a declared charset", typed('application/json; charset="iso-8859-1"', latin1), "Zürich"],
      ["an unknown charset as UTF-8", typed("text/plain; charset=none", "ü"), "ü"],
      ["a UTF-8 byte-order mark", typed("application/json", "\uFEFF[1]"), [1]],
      ["a UTF-16 byte-order mark", typed("application/json", utf16), [1]],
      ["a 64-bit id", { body: '{"id":9007199254740993}' }, { id: "9007199254740993" }],
    ]) {
      it(`reads ${title}`, async () => expect(await read(reply)).to.deep.equal(value));
    }

    it("reads JSON from a file store when it is asked to", async () => {
      const asJson = (body) =>
        read(typed("application/octet-stream", body), { http: { response: "json" } });
      expect([await asJson("[1]"), await asJson("7"), await asJson("")]).to.eql([[1], 7, null]);
      expect((await rejection(asJson("[1"))).message).to.include("invalid JSON");
    });

    it("fails in an encoding that cannot be undone, and is not asked for again", async () => {
      for (const name of ["compress", "gzip, sdch"]) {
        const error = await rejection(
          read(encoded(name, gzipSync("[1]")), { http: { retries: 1 } }),
        );
        expect(error.message).to.include(`cannot be undone (content-encoding: ${name})`);
      }
      expect(upstream.requests).to.have.length(2);
      const reply = { headers: { "transfer-encoding": "gzip, chunked" }, body: gzipSync("[1]") };
      expect((await rejection(read(reply))).message).to.include("transfer-encoding: gzip");
    });

    it("keeps its status when an error page is in such an encoding", async () => {
      const reply = { ...encoded("compress", "xyz"), status: 502 };
      expect(await rejection(read(reply))).to.include({ status: 502, body: null });
      const error = await rejection(read(reply, { http: { response: "full" } }));
      expect(error.message).to.include("compress");
    });

    it("fails when its text is invalid in its charset, and is not cached", async () => {
      const message =
        `GET ${upstream.url}/... answered with text that is invalid in its charset. ` +
        'Set http.response = "base64" to get its bytes';
      for (const type of ["application/json", "text/plain; charset=utf-8"]) {
        for (const response of [null, "full", "text", "lines"]) {
          const error = await rejection(read(typed(type, latin1), { http: { response } }));
          expect(error.message).to.equal(message);
        }
      }
      const bytes = await read(typed("text/plain", latin1), { http: { response: "base64" } });
      expect(bytes).to.equal(latin1.toString("base64"));

      await rejection(read(typed("text/plain", latin1), { cache: 60 }));
      expect(await read(typed("text/plain", "mended"), { cache: 60 })).to.equal("mended");
    });

    it("keeps its status when an error page has such text", async () => {
      const reply = { ...typed("text/html", latin1), status: 502 };
      expect(await rejection(read(reply))).to.include({ status: 502, body: '"Z\uFFFDrich"' });
      const error = await rejection(read(reply, { http: { response: "full" } }));
      expect(error.message).to.include("invalid in its charset");
    });

    it("is followed when it redirects", async () => {
      upstream.respond = ({ url }) =>
        url === "/v1" ? { status: 302, headers: { location: "/v2" } } : { json: url };
      expect(await call()).to.equal("/v2");
    });

    it("fails when its JSON is broken", async () => {
      const error = await rejection(read({ headers: JSON_TYPE, body: '{"a":' }));
      expect(error.message).to.equal(`GET ${upstream.url}/... answered with invalid JSON`);
    });

    it("is an HttpError outside 2xx, whose message has no query", async () => {
      const reply = { status: 404, headers: { "x-id": "1" }, json: { why: "gone" } };
      const error = await rejection(read(reply, { path: "/a", key: "s3cret" }));
      expect(error).to.be.instanceOf(HttpError);
      expect(error.message).to.equal(`GET ${upstream.url}/.../a failed with status 404`);
      expect(error).to.deep.include({ status: 404, body: { why: "gone" } });
      expect(error.headers).to.include({ "x-id": "1" });
    });

    it("keeps its status when an error page is labelled as JSON", async () => {
      const error = await rejection(read({ status: 502, headers: JSON_TYPE, body: "<h1>" }));
      expect(error).to.include({ status: 502, body: "<h1>" });
    });

    it("is whole, whatever its status, with http.response = full", async () => {
      const reply = { status: 409, headers: { "set-cookie": ["a=1", "b=2"] }, json: [1] };
      const response = await read(reply, { http: { response: "full" } });
      expect(response).to.deep.include({ status: 409, body: [1] });
      expect(response.headers["set-cookie"]).to.equal("a=1, b=2");
    });
  });

  it("refuses settings that it cannot read", async () => {
    for (const cache of ["soon", "", -1, true, NaN]) {
      expect(await refusal({ cache })).to.include('expects cache to be "auto" or a number');
    }
    expect(await refusal({ http: { retries: 1.5 } })).to.include("http.retries to be a whole");
    expect(await refusal({ http: { maxBytes: "1MB" } })).to.include('but got "1MB"');
    expect(await refusal({ http: { response: "all" } })).to.include(
      'http.response to be one of "full"',
    );
  });

  it("fans out over 10,000 elements with at most 64 requests in flight", async function () {
    this.timeout(120_000);
    let inFlight = 0;
    let most = 0;
    let release;
    const filled = new Promise((done) => (release = done));
    upstream.respond = async ({ url }) => {
      most = Math.max(most, ++inFlight);
      if (inFlight === 64) setTimeout(release, 50);
      await filled;
      inFlight--;
      return { json: { id: Number(url.slice(1)) } };
    };
    const ids = Array.from({ length: 10_000 }, (_, id) => ({ id }));
    const text = bridgeText(
      'o <- i.ids[] as each {\n with api\n api.path <- "/{each.id}"\n .id <- api.id\n }',
      `tool api from std.httpCall { .baseUrl = "${upstream.url}" }`,
    );
    const { data } = await executeBridge({
      document: parseBridge(text),
      operation: "Query.q",
      input: { ids },
      tools: { std: { httpCall } },
    });
    expect(data).to.deep.equal(ids);
    expect(most).to.equal(64);
  });

  it("names the cause when it cannot connect", async () => {
    await upstream.close();
    expect(await refusal({})).to.include(`GET ${upstream.url}/... failed: connect ECONNREFUSED`);
  });

  it("closes the request when its signal fires", async () => {
    const controller = new AbortController();
    const reason = new Error("no longer wanted");
    upstream.respond = () => {
      controller.abort(reason);
      return never();
    };
    expect(await rejection(call({}, { signal: controller.signal }))).to.equal(reason);
    await upstream.requests[0].closed;
  });

  onBothExecutors("in a bridge", (run) => {
    const runApi = (wires, input) =>
      run(`with api\n ${wires}`, {
        input,
        tools: { std: { httpCall } },
        blocks: `tool api from std.httpCall { .baseUrl = "${upstream.url}" }`,
      });

    it("sends a placeholder as one path segment", async () => {
      await runApi('api.path <- "/u/{i.id}/orders"\n o <- api', { id: "a/b?c#d" });
      expect(upstream.requests[0].url).to.equal("/u/a%2Fb%3Fc%23d/orders");
    });

    it("refuses configuration that arrives in input passed through whole", async () => {
      const error = await rejection(runApi("api <- i\n o <- api", { method: "DELETE" }));
      expect(error.message).to.include("method");
      expect(upstream.requests).to.be.empty;
    });

    it("gives the HttpError as the failure's cause", async () => {
      upstream.respond = () => ({ status: 500 });
      const error = await rejection(runApi("o <- api"));
      expect(error.cause).to.be.instanceOf(HttpError);
    });
  });
});
