import { instance } from "@viz-js/viz";
import { expect } from "chai";
import fc from "fast-check";
import { toDot } from "../../../lib/to-dot.js";
import { parseBridge } from "../../../lib/parser/index.js";
import { documentOf } from "../support.js";

const ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"' };

/** What a viewer shows for each match in an SVG. */
function findIn(svg, pattern) {
  const decode = (_, code, name) => (code ? String.fromCodePoint(code) : ENTITIES[name]);
  return [...svg.matchAll(pattern)].map(([, text]) => text.replace(/&(?:#(\d+)|(\w+));/g, decode));
}

describe("toDot", () => {
  let viz;
  before(async () => (viz = await instance()));

  /** What Graphviz makes of the text. A warning counts as a failure. */
  function layOut(dot) {
    const { output, errors } = viz.render(dot, { format: "json" });
    expect(errors).to.deep.equal([]);
    return { objects: [], edges: [], ...JSON.parse(output) };
  }
  const textsOf = (it) => (it._ldraw_ ?? []).filter(({ op }) => op === "T").map(({ text }) => text);
  const withClass = (objects, name) => objects.filter((it) => it.class?.split(" ").includes(name));

  const shop = documentOf(
    `with api  api.id <- i.id  o.name <- api.name ?? i.name
     o.lines <- api.lines[] as line { with price as p  p.sku <- line.sku  .price <- p.amount }`,
    `tool api from std.httpCall { with login  .token <- login.token }
     tool login from std.httpCall { .path = /login }
     define price { with input as i  with rates  with output as o
       rates.sku <- i.sku  o.amount <- rates.amount }`,
  );

  it("nests clusters, and draws none that is empty", () => {
    const { objects } = layOut(toDot(shop));
    const clusters = objects.filter(({ name }) => name.startsWith("cluster"));
    expect(clusters.flatMap(textsOf)).to.have.members([
      "tool api",
      "each line",
      "define price as p",
    ]);
    const [loop] = withClass(objects, "loop");
    expect(loop.subgraphs).to.deep.equal(withClass(objects, "define").map((it) => it._gvid));
  });

  it("dashes lazy arrows only", () => {
    const dashed = layOut(toDot(shop)).edges.filter(({ style }) => style === "dashed");
    expect(dashed.map(textsOf)).to.deep.equal([["(??) name"]]);
  });

  it("greys out what the requested fields do not need", () => {
    const calls = withClass(layOut(toDot(shop, { requestedFields: ["name"] })).objects, "call");
    const unused = withClass(calls, "unused");
    expect(unused.map((call) => textsOf(call)[0])).to.deep.equal(["rates"]);
    const fillOf = (call) => call.label.match(/bgcolor="(#\w+)"/)[1];
    expect(calls.filter((call) => fillOf(call) === fillOf(unused[0]))).to.deep.equal(unused);
  });

  it("gives a call the id of its node, and its place as a tooltip", () => {
    const node = shop.operations["Query.q"].nodes.findIndex(({ tool }) => tool === "api");
    for (const requestedFields of [[], ["lines"]]) {
      const { objects } = layOut(toDot(shop, { requestedFields }));
      const box = objects.find(({ id }) => id === `Query.q.n${node}`);
      expect([textsOf(box)[0], box.tooltip]).to.deep.equal(["api", "q.bridge:4:1"]);
    }
  });

  it("prints the same text for a stored copy of the document", () => {
    expect(toDot(JSON.parse(JSON.stringify(shop)))).to.equal(toDot(shop));
  });

  it("draws every operation unless one is named", () => {
    const document = parseBridge("bridge Query.a with first\nbridge Query.b with second");
    const calls = (options) => {
      const { objects } = layOut(toDot(document, options));
      return withClass(objects, "call").map((call) => textsOf(call)[0]);
    };
    expect(calls()).to.deep.equal(["first", "second"]);
    expect(calls({ operation: "Query.b" })).to.deep.equal(["second"]);
    expect(() => calls({ operation: "Query.c" })).to.throw('operation "Query.c"');
  });

  it("draws a document without bridges, and a bridge without wires", () => {
    expect(layOut(toDot(parseBridge(""))).objects).to.deep.equal([]);
    expect(layOut(toDot(parseBridge("bridge Query.q {}"))).objects.map(textsOf)).to.deep.equal([
      ["output"],
    ]);
  });

  it("keeps a user's text as text", () => {
    const pieces = [...'"\\{}<>]|&\n\0é', "\\N", "\\l", "<b>", "&lt;", "&#65;", "-->", "\ud800"];
    const texts = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 });
    const property = fc.property(texts, (parts) => {
      const written = JSON.stringify(parts.join(""));
      const key = JSON.stringify(`-${parts.join("")}`);
      const source = `bridge Query.q { with input as i  with api
        api.text = ${written}  api[${key}] <- i[${key}] }`;
      const document = parseBridge(source, { filename: parts.join("") });
      const svg = viz.renderString(toDot(document, { requestedFields: parts }), { format: "svg" });
      expect(svg.match(/class="node /g)).to.have.length(3);
      expect(svg).not.to.include("\0");
      expect(findIn(svg, /<text[^>]*>([^<]*)</g)).to.include.members([
        written,
        `[${key}]`,
        `input[${key}]`,
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("keeps the backslashes of a file's name", () => {
    const filename = String.raw`C:\new\Node\\"a".bridge`;
    const dot = toDot(parseBridge("bridge Query.q {}", { filename }));
    const svg = viz.renderString(dot, { format: "svg" });
    expect(findIn(svg, /xlink:title="([^"]*)"/g)).to.deep.equal([`${filename}:1:8`]);
  });

  it("cuts a very long value short", () => {
    const { objects } = layOut(toDot(documentOf(`with api  api.text = "${"x".repeat(50_000)}"`)));
    const shown = textsOf(withClass(objects, "call")[0]).join("");
    expect(shown).to.match(/^apitext"x{100,250}\.\.\.$/);
  });
});
