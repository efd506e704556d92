import { join } from "node:path";
import { expect } from "chai";
import { loadSchema, loadServedSchema } from "../../lib/server/schema.js";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";
import { BOOKS, LINK } from "./subgraph-fixture.js";

describe("serve, for a schema that links the federation spec", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write(BOOKS);
    const args = [".", "--tools", "tools.mjs", "--no-introspection"];
    server = await startServe(args, { cwd: folder.path });
  });
  after(() => server.stop());

  it("gives a router its schema, even without introspection", async () => {
    const { sdl } = (await server.query("{ _service { sdl } }")).data._service;
    for (const part of ['@key(fields: "id")', '@key(fields: "isbn")', "version", "batches"]) {
      expect(sdl).to.include(part);
    }
  });

  it("resolves entities with one batch, and fails one alone", async () => {
    const { data, errors } = await server.query(
      "query ($all: [_Any!]!) { _entities(representations: $all) { ... on Book { title } } }",
      { all: ["1", "0", "2"].map((id) => ({ __typename: "Book", id })) },
    );
    expect(data._entities.map(({ title }) => title)).to.deep.equal(["Book 1", null, "Book 2"]);
    expect(errors.map(({ path }) => path)).to.deep.equal([["_entities", 1, "title"]]);
    expect((await server.query("{ batches }")).data.batches).to.deep.equal([["1", "0", "2"]]);
  });
});

describe("loading a subgraph's schema", () => {
  const folder = useScratchFolder();
  function fileOf(text) {
    folder.write({ "a.graphql": text });
    return [join(folder.path, "a.graphql")];
  }

  it("needs neither a query type nor the types that it extends", async () => {
    const files = fileOf(`${LINK} extend type Book @key(fields: "id") { id: ID! }`);
    const served = await loadServedSchema(files);
    expect(served.getQueryType().getFields()).to.have.all.keys("_service", "_entities");
    const checked = await loadSchema(files, { allowUnknownDirectives: true });
    expect(checked.getType("Book").getFields()).to.have.all.keys("id");
  });

  it("names a mistake and its file", async () => {
    const files = fileOf(`${LINK}\ntype Query { a: Missing }`);
    const { message } = await loadServedSchema(files).catch((error) => error);
    expect(message).to.include("Missing").and.include("a.graphql:3:");
  });

  it("leaves any other schema as it is", async () => {
    const schema = await loadServedSchema(fileOf("type Query { a: Int }"));
    expect(schema.getQueryType().getFields()).to.have.all.keys("a");
  });
});

describe("serve, for an entity with a field that @requires others", () => {
  const folder = useScratchFolder({ shared: true });
  let server;
  before(async () => {
    folder.write({
      "a.graphql": `
        extend schema
          @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])
        type Size { weight: Int @external, unit: String }
        type Book @key(fields: "id") {
          id: ID!
          title: String
          size: Size
          postage: String @requires(fields: "size { weight }")
        }`,
      "a.bridge": `
        bridge Book.__resolveReference {
          with input as i  with output as o
          o.title <- i.id == "1" ? "One" : null ?? throw "No title"
          o.size.unit = kg
        }
        bridge Book.postage {
          with parent as p  with output as o
          o <- "{p.size.weight} {p.size.unit}"
        }`,
    });
    server = await startServe(["."], { cwd: folder.path });
  });
  after(() => server.stop());

  it("lays the representation beneath the bridge's result, also one that partly failed", async () => {
    const { data, errors } = await server.query(
      "query ($all: [_Any!]!) { _entities(representations: $all) { ... on Book { id title postage } } }",
      {
        all: [1, 2].map((n) => ({
          __typename: "Book",
          id: `${n}`,
          title: "Sent",
          size: { weight: n },
        })),
      },
    );
    expect(data._entities).to.deep.equal([
      { id: "1", title: "One", postage: "1 kg" },
      { id: "2", title: null, postage: "2 kg" },
    ]);
    expect(errors.map(({ path }) => path)).to.deep.equal([["_entities", 1, "title"]]);
  });
});
