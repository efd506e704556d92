import { expect } from "chai";
import { rejection } from "../support/engine.js";
import { onBothTransports } from "./transports.js";
import { failureOf, useUpstream } from "./upstreams.js";

onBothTransports("XML answers", (create) => {
  const upstream = useUpstream();
  let call;
  beforeEach(() => (call = create()));

  function read(body, http?, type = "application/xml") {
    upstream.respond = () => ({ body, headers: { "content-type": type } });
    return call({ baseUrl: upstream.url, cache: 60, http: { response: "xml", ...http } });
  }

  for (const [xml, value] of [
    ["", null],
    ["<a>007</a>", { a: "007" }],
    ["<a> true </a>", { a: " true " }],
    ['<a>\n <b/>\n <c />\n <d x="1"/></a>', { a: { b: "", c: "", d: { "@x": "1" } } }],
    ["<a><b>1</b><c>2</c><b>3</b></a>", { a: { b: ["1", "3"], c: "2" } }],
    ["<p>Hi <b>you</b> there</p>", { p: { b: "you", "#text": "Hi  there" } }],
    ['<s:a xmlns:s="u" xmlns="v" s:id="1">x</s:a>', { a: { "@id": "1", "#text": "x" } }],
    ["<a><x:b>1</x:b><y:b>2</y:b></a>", { a: { b: ["1", "2"] } }],
    ['<a b="&lt;&#10;\n">&amp;lt;&#233;&#x1F600;</a>', { a: { "@b": "<\n ", "#text": "&lt;é😀" } }],
    ["<a>1<![CDATA[<!DOCTYPE html>&amp;]]></a>", { a: "1<!DOCTYPE html>&amp;" }],
    ['<?xml version="1.0"?>\n<?pi x?><!-- <!DOCTYPE --><a>1<!-- c -->2</a>\n', { a: "12" }],
    [
      "<constructor><__proto__>1</__proto__><toString/></constructor>",
      { constructor: { ["__proto__"]: "1", toString: "" } },
    ],
  ]) {
    it(`reads ${JSON.stringify(xml)}`, async () => {
      expect(JSON.stringify(await read(xml))).to.equal(JSON.stringify(value));
    });
  }

  for (const [xml, problem] of [
    ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "document type declaration"],
    ["<!-- c --><!doctype html><html></html>", "document type declaration"],
    ["<a><b>1</b>", "invalid XML"],
    ["<a></b>", "invalid XML"],
    ['{"a":1}', "invalid XML"],
    ["<a/><b/>", "XML"],
    ["<a>&nbsp;</a>", "unknown entity"],
    ["<a>".repeat(5000) + "</a>".repeat(5000), "nested too deeply"],
  ]) {
    it(`refuses ${xml.slice(0, 50)}`, async () => {
      expect(await failureOf(read(xml))).to.include(problem);
    });
  }

  it("gives each call its own lists of a shared or cached answer", async () => {
    const ask = (xmlLists) => read("<a><s:b>1</s:b></a>", { xmlLists, dedupe: true });
    for (let round = 0; round < 2; round++) {
      const answers = await Promise.all([["b"], null, "s:b"].map(ask));
      expect(answers.map(({ a }) => a.b)).to.eql([["1"], "1", ["1"]]);
    }
    expect(await failureOf(ask([1]))).to.include("http.xmlLists");
  });

  it("goes by the declared encoding, as text and from the cache too", async () => {
    // These two bytes are also valid UTF-8.
    const text = '<?xml version="1.0" encoding="ISO-8859-1"?><a>Ã©</a>';
    const bytes = Buffer.from(text, "latin1");
    expect(await read(bytes)).to.eql({ a: "Ã©" });
    for (const response of ["text", null]) expect(await read(bytes, { response })).to.equal(text);
  });

  it("puts the content type's charset before the declaration", async () => {
    const text = '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>';
    expect(await read(text, {}, "text/xml; charset=utf-8")).to.eql({ a: "é" });
  });

  for (const encoding of ["utf16le", "utf8"]) {
    it(`reads ${encoding} without a mark that declares UTF-16`, async () => {
      const bytes = Buffer.from('<?xml version="1.0" encoding="UTF-16"?><a>é</a>', encoding);
      expect(await read(bytes)).to.eql({ a: "é" });
    });
  }

  it("keeps the status and text of an error", async () => {
    upstream.respond = () => ({ status: 500, body: "<a>" });
    const error = await rejection(call({ baseUrl: upstream.url, http: { response: "xml" } }));
    expect(error).to.include({ status: 500, body: "<a>" });
  });

  it("pages by a flag that is text, and takes an empty element for no rows", async () => {
    const pages = { items: "r.row", page: "p", hasMore: 'r["@more"]' };
    const http = { response: "xml", xmlLists: ["row"], pages };
    upstream.respond = (_, nth) => ({ body: `<r more="${nth < 2}"><row>${nth}</row></r>` });
    expect(await call({ baseUrl: upstream.url, http })).to.eql(["1", "2"]);
    for (const body of ["<r/>", '<r more="false">\n</r>']) {
      upstream.respond = () => ({ body });
      expect(await call({ baseUrl: upstream.url, http })).to.eql([]);
    }
  });
});
