import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { expect } from "chai";
import { bridgeTransform } from "../../lib/index.js";
import { documentOf, listingLogger, schemaOf, wired } from "../support/graphql.js";

describe("bridgeTransform", () => {
  const sdl = "type Query { posts: Int mine: Int bare: Int }";
  const text = wired("Query.posts", "o = 1");

  it("gives a resolver to bridged fields alone, in a new schema", () => {
    const base = makeExecutableSchema({ typeDefs: sdl, resolvers: { Query: { mine: () => 1 } } });
    const mine = base.getQueryType().getFields().mine.resolve;
    const fields = bridgeTransform(base, documentOf(text)).getQueryType().getFields();
    expect(fields.posts.resolve).to.be.a("function");
    expect([fields.mine.resolve, fields.bare.resolve]).to.deep.equal([mine, undefined]);
    expect(base.getQueryType().getFields().posts.resolve).to.equal(undefined);
  });

  for (const [operation, expected] of [
    ["Query.post", /Query\.post is never used.*no field "post".*Did you mean "posts"/],
    ["Qeury.posts", /no object type "Qeury".*Did you mean "Query"/],
  ]) {
    it(`warns of a bridge for ${operation}`, () => {
      const logger = listingLogger();
      schemaOf({ sdl, text: text + wired(operation, "o = 1"), logger });
      expect(logger.lines.map((line) => line.level)).to.deep.equal(["warn"]);
      expect(logger.lines[0].message).to.match(expected);
    });
  }

  it("refuses bad options and documents at once", () => {
    expect(() => schemaOf({ sdl, text, toolTimeoutMs: -1 })).to.throw(/toolTimeoutMs/);
    expect(() => schemaOf({ sdl, text, trace: "ful" })).to.throw(/trace/);
    expect(() => schemaOf({ sdl, text: {} })).to.throw(/document/);
    const mine = { resolve: () => 1, extensions: { bridge: { requires: "posts" } } };
    expect(() => schemaOf({ sdl, text, resolvers: { Query: { mine } } })).to.throw(/requires/);
  });
});

describe("importing the package", () => {
  const hook = `export function resolve(specifier, context, next) {
    if (/^(node:)?(https?|http2)$|yoga|^@whatwg-node.server|^@apollo/.test(specifier)) {
      throw new Error("web server: " + specifier);
    }
    return next(specifier, context);
  }`;
  const entry = new URL("../../lib/index.ts", import.meta.url).href;
  function runAfterImport(code) {
    const script = `import { register } from "node:module";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      const { createGateway, parseBridge } = await import(${JSON.stringify(entry)});
      console.log("imported");
      ${code}`;
    const flags = ["--import", "tsx", "--input-type=module", "--eval", script];
    return promisify(execFile)(process.execPath, flags);
  }

  it("loads no web server, even when a gateway is asked something", async () => {
    const { stdout } = await runAfterImport(`
      const document = parseBridge(${JSON.stringify(wired("Query.q", "o = 1"))});
      const gateway = createGateway("type Query { q: Int }", document);
      const response = await gateway.fetch("http://localhost/graphql?query={q}");
      console.log(await response.text());`);
    expect(stdout).to.equal('imported\n{"data":{"q":1}}\n');
  });
});
