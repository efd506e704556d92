import { expect } from "chai";
import { onBothExecutors } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

onBothTransports("what httpCall writes in a body", (create) => {
  const upstream = useUpstream();
  async function sent(type, input, method = "POST") {
    await create()({ baseUrl: upstream.url, method, headers: { "content-type": type }, ...input });
    return upstream.requests.at(-1).body;
  }

  describe("for null data", () => {
    const data = { a: 1, b: null, c: undefined };

    it("is null in a PATCH in JSON, and nothing elsewhere", async () => {
      for (const type of [null, "application/merge-patch+json"]) {
        expect(await sent(type, data, "PATCH")).to.equal('{"a":1,"b":null}');
      }
      expect(await sent(FORM, data, "PATCH")).to.equal("a=1");
      expect(await sent("text/xml", { b: null }, "PATCH")).to.equal("");
      expect(await sent(null, data, "PUT")).to.equal('{"a":1}');
    });

    it("counts as data where there is no default body", async () => {
      const input = { b: null, http: { defaultBody: false } };
      expect(await sent(null, input, "PATCH")).to.equal('{"b":null}');
    });

    onBothExecutors("in a bridge", (run) => {
      it("erases only what was given as null", async () => {
        const wires = "api.note <- i.note\n api.name <- i.name\n api.cents <- i.price * 100";
        await run(`with api\n ${wires}\n o.r <- api`, {
          input: { note: null },
          tools: { std: { httpCall: create() } },
          blocks: `tool api from std.httpCall { .baseUrl = "${upstream.url}" .method = PATCH }`,
        });
        expect(upstream.requests[0].body).to.equal('{"note":null}');
      });
    });
  });

  describe("under another charset than UTF-8", () => {
    const declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>';

    it("is an error if the bytes would differ", async () => {
      for (const [type, input] of [
        ["text/plain; charset=ISO-8859-1", { http: { body: "é" } }],
        ['application/json; charset="us-ascii"', { a: "é" }],
        ["text/plain; charset=utf-16", { http: { body: "ab" } }],
        ["text/plain; charset=ibm037", { http: { body: "a" } }],
        [`${FORM}; charset=latin1`, { a: "é" }],
        [`${FORM}; charset=latin1`, { http: { body: new URLSearchParams({ a: "é" }) } }],
        ["text/xml", { http: { body: `${declaration}<a>é</a>` } }],
        [MULTIPART, { a: "é", http: { partTypes: { a: "text/csv; charset=latin1" } } }],
      ]) {
        expect(await failureOf(sent(type, input)), type).to.include("declares the charset");
      }
      expect(upstream.requests).to.eql([]);
    });

    it("is sent if they are the same", async () => {
      for (const [type, body] of [
        ["text/plain; charset=ISO-8859-1", "abc"],
        ["text/plain; charset=UTF8", "é"],
        [`${FORM}; charset=latin1`, "a=%E9"],
        ["text/xml", `${declaration}<a>&#233;</a>`],
      ]) {
        expect(await sent(type, { http: { body } })).to.equal(body);
      }
    });
  });

  describe("as a part", () => {
    it("is JSON that says so, and is no file", async () => {
      const part = 'name="a"\r\nContent-Type: application/json\r\n\r\n{"b":1}\r\n';
      expect(await sent(MULTIPART, { a: { b: 1 } })).to.include(part);
    });

    it("is text with its own line ends", async () => {
      const a = "1\n2\r3\r\n";
      const body = new FormData();
      body.append("a", a);
      for (const input of [{ a }, { http: { body } }]) {
        expect(await sent(MULTIPART, input)).to.include(`name="a"\r\n\r\n${a}\r\n--`);
      }
    });

    it("has the type that is asked for", async () => {
      const partTypes = { a: "text/csv", b: "application/ld+json", c: "image/png", d: "image/png" };
      const files = { c: { base64: "" }, d: { base64: "", contentType: "image/gif" } };
      const body = await sent(MULTIPART, { a: "1", b: {}, ...files, http: { partTypes } });
      const types = body.match(/(?<=Content-Type: )\S+/g);
      expect(types).to.eql(["text/csv", "application/ld+json", "image/png", "image/gif"]);
    });

    it("is an error under a type that it cannot have", async () => {
      const withType = (a, type) => sent(MULTIPART, { a, http: { partTypes: { a: type } } });
      expect(await failureOf(withType({}, "text/xml"))).to.include('part "a" as text/xml');
      expect(await failureOf(withType("", "a/b\r\nc: d"))).to.include("contentType of the part");
    });
  });
});
