import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import busboy from "busboy";
import { expect } from "chai";
import { rejection } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

const BYTES = Buffer.from("89504e47ffd800fe0d0a2d2d", "hex");
const base64 = BYTES.toString("base64");

/** Answers with the parts that busboy finds, or with the type and bytes of any other body. */
async function describeBody(request) {
  const type = request.headers["content-type"];
  if (!type.startsWith("multipart/")) return [type, (await buffer(request)).toString("base64")];
  const parts = [];
  const parser = busboy({ headers: request.headers, defParamCharset: "utf8" })
    .on("field", (name, value) => parts.push([name, value]))
    .on("file", (name, stream, { filename, mimeType }) => {
      parts.push(buffer(stream).then((it) => [name, filename, mimeType, it.toString("base64")]));
    });
  await once(request.pipe(parser), "close");
  return Promise.all(parts);
}

onBothTransports("httpCall's request bodies", (create) => {
  const server = createServer(async (request, response) => {
    response.end(JSON.stringify(await describeBody(request)));
  });
  before(() => once(server.listen(0, "127.0.0.1"), "listening"));
  after(() => server.close().closeAllConnections());

  const post = (type, input) =>
    create()({
      baseUrl: `http://127.0.0.1:${server.address().port}`,
      method: "POST",
      headers: { "content-type": type },
      ...input,
    });
  const upload = (data) => post("Multipart/Form-Data; boundary=mine", data);

  it("makes a part of each data field, and of each item of a list", async () => {
    const data = { title: "ü", tags: [1, null, true], meta: { a: 1 }, none: null };
    expect(await upload(data)).to.eql([
      ["title", "ü"],
      ["tags", "1"],
      ["tags", "true"],
      ["meta", '{"a":1}'],
    ]);
  });

  it("sends files byte for byte", async () => {
    const photo = { filename: "é.png", contentType: "image/png", base64 };
    expect(await upload({ photo, more: [{ base64 }, { filename: "empty", base64: "" }] })).to.eql([
      ["photo", "é.png", "image/png", base64],
      ["more", "more", "application/octet-stream", base64],
      ["more", "empty", "application/octet-stream", ""],
    ]);
  });

  it("keeps quotes and line breaks in names from becoming headers", async () => {
    const parts = await upload({ 'a"\r\nb': { filename: 'c"\r\nContent-Type: d', base64 } });
    expect(parts).to.eql([
      ["a%22%0D%0Ab", "c%22%0D%0AContent-Type: d", "application/octet-stream", base64],
    ]);
  });

  it("leaves out a file whose fields are all null", async () => {
    const file = { filename: null, contentType: undefined, base64: null };
    expect(await upload({ file, a: 1 })).to.eql([["a", "1"]]);
  });

  it("names what is wrong with a file", async () => {
    for (const [file, message] of [
      [{ base64: "not base64!" }, "file.base64 to be base64"],
      [{ filename: "a", base64: null }, "file.base64 to be base64"],
      [{ fileName: "a", base64 }, 'file.fileName. Did you mean "filename"?'],
      [{ contentType: "a/b\r\nc: d", base64 }, 'contentType of the file "file"'],
    ]) {
      expect(await failureOf(upload({ file }))).to.include(message);
    }
  });

  it("sends the bytes of http.bodyBase64, in either alphabet", async () => {
    const send = (type, bodyBase64) => post(type, { http: { bodyBase64 } });
    expect(await send("image/png", base64)).to.eql(["image/png", base64]);
    const urlSafe = BYTES.toString("base64url");
    expect(await send(null, urlSafe)).to.eql(["application/octet-stream", base64]);
  });

  it("refuses data fields under an XML or binary type, and writes JSON under any other", async () => {
    for (const type of ["text/xml", "application/soap+xml", "application/pdf", "image/png"]) {
      expect(await failureOf(post(type, { a: 1 }))).to.include(`data fields as ${type}`);
    }
    for (const type of ["text/plain", "application/vnd.api+json", "application/x-amz-json-1.1"]) {
      expect(await post(type, { a: 1 })).to.eql([type, btoa('{"a":1}')]);
    }
    expect(await post("text/xml", { http: { body: "<a/>" } })).to.eql(["text/xml", btoa("<a/>")]);
  });
});

onBothTransports("http.response", (create) => {
  const upstream = useUpstream();
  let call;
  beforeEach(() => (call = create()));

  function read(response, body, type = "application/json", status = 200) {
    upstream.respond = () => ({ status, body, headers: { "content-type": type } });
    return call({ baseUrl: upstream.url, http: { response } });
  }

  it("gives text or base64 unparsed", async () => {
    expect(await read("text", '{"a": é')).to.equal('{"a": é');
    expect(await read("text", Buffer.of(0xe9), "text/plain; charset=latin1")).to.equal("é");
    expect(await read("base64", BYTES)).to.equal(base64);
    expect([await read("text", ""), await read("base64", "")]).to.eql(["", ""]);
  });

  it("gives NDJSON as a list, and names a line that is no JSON", async () => {
    const lines = await read("lines", '{"a":1}\r\n\n[2]\n9007199254740993\nnull');
    expect(lines).to.eql([{ a: 1 }, [2], "9007199254740993", null]);
    expect(await read("lines", "")).to.eql([]);
    expect(await failureOf(read("lines", "1\n\n{"))).to.include("invalid JSON on line 3");
  });

  it("still parses the body of an error", async () => {
    const error = await rejection(read("base64", '{"code":7}', undefined, 400));
    expect(error.body).to.eql({ code: 7 });
  });

  it("gives each call its own form of a shared or cached answer", async () => {
    upstream.respond = () => ({ body: '["é"]' });
    const ask = (response) =>
      call({ baseUrl: upstream.url, cache: 60, http: { response, dedupe: true } });
    for (let round = 0; round < 2; round++) {
      const forms = await Promise.all([undefined, "text", "base64", "lines"].map(ask));
      expect(forms).to.eql([["é"], '["é"]', Buffer.from('["é"]').toString("base64"), [["é"]]]);
    }
  });
});
