import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { expect } from "chai";
import { FormData as LibraryFormData } from "undici";
import { onBothExecutors, rejection } from "../support/engine.js";
import { onBothTransports } from "./transports.js";

const BYTES = Buffer.from("89504e47ffd800fe", "hex");

onBothTransports("httpCall with a raw body", (create) => {
  let server, baseUrl, received;
  // Each call is refused once and redirected once, so its body is sent three times.
  beforeEach(async () => {
    received = [];
    server = createServer(async (request, response) => {
      const nth = received.push({
        type: request.headers["content-type"],
        bytes: await buffer(request),
      });
      response.writeHead([503, 307, 200][nth - 1], { location: "/next" }).end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    baseUrl = `http://127.0.0.1:${server.address().port}`;
  });
  afterEach(() => server.close().closeAllConnections());

  const put = (body, headers) =>
    create()({ baseUrl, method: "PUT", headers, http: { body, retries: 1 } });
  const thrice = (type, bytes) => Array(3).fill({ type, bytes });

  for (const [title, body, type, bytes = BYTES] of [
    ["a Buffer", BYTES, "application/octet-stream"],
    [
      "a part of an array",
      Uint8Array.of(1, ...BYTES, 2).subarray(1, -1),
      "application/octet-stream",
    ],
    ["an ArrayBuffer", Uint8Array.from(BYTES).buffer, "application/octet-stream"],
    ["no bytes", Buffer.alloc(0), "application/octet-stream", Buffer.alloc(0)],
    ["a Blob", new Blob([BYTES], { type: "image/png" }), "image/png"],
    [
      "URLSearchParams",
      new URLSearchParams("a=1"),
      "application/x-www-form-urlencoded;charset=UTF-8",
      Buffer.from("a=1"),
    ],
  ]) {
    it(`sends ${title} unchanged`, async () => {
      await put(body);
      expect(received).to.eql(thrice(type, bytes));
    });
  }

  for (const [title, Form] of Object.entries({ global: FormData, "library's": LibraryFormData })) {
    it(`sends a ${title} FormData with its boundary`, async () => {
      const form = new Form();
      form.append("name", "ü");
      form.append("file", new Blob([BYTES]), "a.png");
      await put(form, { "content-type": "multipart/form-data" });
      const [{ type, bytes }] = received;
      expect(received).to.eql(thrice(type, bytes));
      const parts = await new Response(bytes, { headers: { "content-type": type } }).formData();
      expect([parts.get("name"), parts.get("file").name]).to.eql(["ü", "a.png"]);
      expect(Buffer.from(await parts.get("file").arrayBuffer())).to.eql(BYTES);
    });
  }

  it("refuses a stream", async () => {
    for (const stream of [Readable.from(["a"]), new Blob(["a"]).stream()]) {
      expect((await rejection(put(stream))).message).to.include("cannot send a stream");
    }
  });

  onBothExecutors("in a bridge", (run) => {
    it("sends bytes under the content type that it was given", async () => {
      await run("with api\n api.http.body <- i.file\n o.r <- api", {
        input: { file: BYTES },
        tools: { std: { httpCall: create() } },
        blocks: `tool api from std.httpCall {
          .baseUrl = "${baseUrl}"
          .method = "PUT"
          .headers.content-type = "image/png"
          .http.retries = 1
        }`,
      });
      expect(received).to.eql(thrice("image/png", BYTES));
    });
  });
});
