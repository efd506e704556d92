import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect } from "chai";
import { loadManifest } from "../../lib/server/client-documents.js";
import { rememberingQueries } from "../../lib/gateway/queries/persisted.js";
import { useScratchFolder } from "../support/cli.js";
import { useGateway } from "./fixture.js";

const HELLO = { data: { hello: "héllo" } };
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const byHash = (sha256Hash) => ({ extensions: { persistedQuery: { version: 1, sha256Hash } } });
const codeOf = ({ errors }) => errors[0].extensions.code;

function clientOf(gateway) {
  const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  return {
    post: async (params) => (await gateway.server.post(params)).json(),
    async get(params) {
      const search = new URLSearchParams(Object.entries(params).map(([k, v]) => [k, asText(v)]));
      return (await fetch(`${gateway.server.url}?${search}`)).json();
    },
  };
}

describe("serve --no-introspection", () => {
  const gateway = useGateway("--no-introspection");

  it("refuses __schema and __type, but not __typename", async () => {
    for (const query of ["{ __schema { __typename } }", '{ t: __type(name: "Node") { name } }']) {
      expect(codeOf(await gateway.server.query(query))).to.equal("GRAPHQL_VALIDATION_FAILED");
    }
    expect((await gateway.server.query("{ __typename }")).data).to.eql({ __typename: "Query" });
  });

  for (const [query, variables] of [
    ["{ helo }"],
    ["{ text(its: 1) }"],
    ["{ ... on Quer { hello } }"],
    ["{ any { name } }"],
    ["{ filter(it: { nam: 1 }) }"],
    ["query ($f: Filter) { filter(it: $f) }", { f: { nam: "a" } }],
  ]) {
    it(`suggests nothing for ${query}`, async () => {
      const [{ message, locations }] = (await gateway.server.query(query, variables)).errors;
      expect(message).not.to.include("Did you mean");
      expect(locations[0].line).to.equal(1);
    });
  }
});

describe("automatic persisted queries", () => {
  const { post, get } = clientOf(useGateway());

  it("ask for the text once, and then go by the hash", async () => {
    const query = "{ hello }";
    const params = byHash(sha256(query));
    expect((await post(params)).errors[0].message).to.equal("PersistedQueryNotFound");
    expect(await post({ ...params, query })).to.deep.equal(HELLO);
    expect([await post(params), await get(params)]).to.deep.equal([HELLO, HELLO]);
  });

  it("keep no text under another's hash", async () => {
    const params = byHash(sha256("{ count }"));
    expect(codeOf(await post({ ...params, query: "{ hello }" }))).to.equal("BAD_REQUEST");
    expect(codeOf(await post(params))).to.equal("PERSISTED_QUERY_NOT_FOUND");
  });

  it("run no mutation by GET", async () => {
    const query = "mutation { count }";
    await post({ ...byHash(sha256(query)), query });
    expect((await get(byHash(sha256(query)))).errors[0].message).to.include("from a POST");
  });

  it("refuse a malformed extension", async () => {
    for (const persistedQuery of [1, {}, { version: 2, sha256Hash: "a" }, { version: 1 }]) {
      const { errors } = await post({ extensions: { persistedQuery } });
      expect(errors[0].message).to.include("version 1 and a sha256Hash");
    }
  });

  it("forget the oldest texts", () => {
    const read = rememberingQueries();
    const texts = Array.from({ length: 20 }, (_, n) => `{ a${n} }`.padEnd(1_000_000));
    for (const query of texts) read({ ...byHash(sha256(query)), query });
    expect(read(byHash(sha256(texts.at(-1)))).query).to.equal(texts.at(-1));
    expect(() => read(byHash(sha256(texts[0])))).to.throw("PersistedQueryNotFound");
  });
});

const apollo = (operations, version = 1) => ({
  format: "apollo-persisted-query-manifest",
  version,
  operations,
});

for (const [format, manifest] of Object.entries({
  Apollo: apollo([{ id: "one", name: "Hello", type: "query", body: "{ hello }" }]),
  Relay: { one: "{ hello }" },
})) {
  describe(`serve --persisted, with a manifest of ${format}`, () => {
    const folder = useScratchFolder({ shared: true });
    before(() => folder.write({ "manifest.json": JSON.stringify(manifest) }));
    const { post, get } = clientOf(
      useGateway("--persisted", () => join(folder.path, "manifest.json")),
    );

    it("runs an operation by its id or its text", async () => {
      const ids = [byHash("one"), { documentId: "one" }, { doc_id: "one" }, { id: "one" }];
      for (const params of [...ids, { query: "{ hello }" }]) {
        expect([await post(params), await get(params)]).to.deep.equal([HELLO, HELLO]);
      }
    });

    it("runs no other text, and learns none", async () => {
      const query = "{ count }";
      for (const params of [{}, { id: "one" }, byHash(sha256(query))]) {
        expect(codeOf(await post({ ...params, query }))).to.equal("QUERY_NOT_IN_SAFELIST");
      }
      for (const params of [byHash(sha256(query)), { id: "constructor" }]) {
        expect(codeOf(await post(params))).to.equal("PERSISTED_QUERY_NOT_IN_LIST");
      }
    });
  });
}

describe("a bad manifest", () => {
  const folder = useScratchFolder();
  const sameId = ["{ a }", "{ b }"].map((body) => ({ id: "a", body }));

  for (const [json, reason] of [
    [[], "it must hold an object"],
    [{ a: 1 }, 'the operation "a" has no text'],
    [apollo([], 2), "its version must be 1, but is 2"],
    [apollo({}), '"operations" must be a list'],
    [apollo([null]), 'operations[0] has no "id"'],
    [apollo(sameId), 'two operations have the id "a"'],
  ]) {
    it(`is refused because ${reason}`, async () => {
      folder.write({ "m.json": JSON.stringify(json) });
      const error = await loadManifest(join(folder.path, "m.json")).catch((error) => error);
      expect(error.message).to.include(`m.json is no Apollo or Relay manifest: ${reason}`);
    });
  }
});
