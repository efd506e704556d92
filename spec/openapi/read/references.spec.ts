import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { answering, toy, useImports } from "./importing.js";

const withSchemas = (schemas, $ref = "#/components/schemas/A") =>
  answering({ $ref }, { components: { schemas } });

describe("a description's $refs", () => {
  const { folder, textOf, refusalOf } = useImports();

  const versions = {
    "OpenAPI 3": {
      version: { openapi: "3.0.3" },
      typed: (schema) => ({ schema }),
      answer: (schema) => ({ content: { "application/json": { schema } } }),
    },
    "Swagger 2": {
      version: { swagger: "2.0" },
      typed: (schema) => schema,
      answer: (schema) => ({ schema }),
    },
  };
  for (const [name, { version, typed, answer }] of Object.entries(versions)) {
    it(`lead to path items, operations, parameters, responses and schemas in ${name}`, async () => {
      const text = await textOf({
        "api.json": { ...version, paths: { "/toy": { $ref: "paths/toy.json", delete: {} } } },
        "paths/toy.json": { get: { $ref: "get.json" } },
        "paths/get.json": {
          parameters: [{ $ref: "../shared parts.json#/size" }],
          responses: { 200: { $ref: "../shared%20parts.json#/found" } },
        },
        "shared parts.json": {
          size: { name: "max_size", in: "query", ...typed({ type: "number" }) },
          found: answer({ $ref: "schemas/toy.yaml" }),
        },
        "schemas/toy.yaml": "properties:\n  spare_part: { $ref: toy.yaml }",
      });
      expect(text).to.include("getToy(maxSize: Float): Toy").and.include("sparePart: Toy");
      expect(text).to.include("deleteToy: Boolean");
    });
  }

  it("lead through other references, also to a file that is named later", async () => {
    const text = await textOf({
      "api.json": withSchemas(
        { A: { $ref: "a box.json" } },
        "#/components/schemas/A/properties/a~1b",
      ),
      "a box.json": { properties: { "a/b": toy }, example: { $ref: "missing.json" } },
    });
    expect(text).to.include("toyName: String");
  });

  it("lead to an anchor", async () => {
    const description = withSchemas({ Toy: { ...toy, $anchor: "toy" } }, "#toy");
    expect(await textOf({ "api.json": description })).to.include("toy: Toy");
  });

  it("count in a property named example, and not in an example", async () => {
    const A = { properties: { example: { $ref: "toy.json" } }, example: { $ref: "missing.json" } };
    const text = await textOf({ "api.json": withSchemas({ A }), "toy.json": toy });
    expect(text).to.include("example: Toy");
  });

  const to = (name) => ({ $ref: `#/components/schemas/${name}` });
  const chain = Array.from({ length: 200 }, (_, n) => [`A${n || ""}`, to(`A${n + 1}`)]);
  const mistakes = {
    "points at nothing": [
      { A: to("B") },
      { A: to("constructor") },
      { A: null },
      { A: to("B/properties/none"), B: to("C"), C: toy },
      { A: to("A/items") },
      { A: to("B/items"), B: to("A/items") },
    ],
    "is circular": [{ A: to("A") }, { A: to("B"), B: to("A") }],
    "leads through over 100": [{ ...Object.fromEntries(chain), A200: toy }],
    "missing.json: no such file": [{ A: { $ref: "missing.json" } }],
    "is not a valid reference": [{ A: { $ref: "http://[" } }],
    "is neither a file": [{ A: { $ref: "urn:toy" } }, { A: { $ref: "a%2Fb.json" } }],
  };
  for (const [cause, cases] of Object.entries(mistakes)) {
    it(`are refused with their place: ${cause}`, async () => {
      for (const schemas of cases) {
        const message = await refusalOf({ "api.json": withSchemas(schemas) });
        expect(message)
          .to.include(cause)
          .and.match(/api\.json:\d+:\d+\n.*"\$ref"/s);
      }
    });
  }

  it("have their mistakes shown in the file that holds them", async () => {
    const files = {
      "api.json": answering({ $ref: "toy.yaml" }),
      "toy.yaml": "items:\n  $ref: '#/x'",
    };
    expect(await refusalOf(files)).to.match(/points at nothing.*toy\.yaml:2:9/s);
  });

  it("stay in the description's folder, also through a link", async () => {
    const climbing = { "api/api.json": answering({ $ref: "../toy.json" }), "toy.json": toy };
    expect(await refusalOf(climbing)).to.include("is outside");
    symlinkSync(join(folder.path, "toy.json"), join(folder.path, "api/link.json"));
    const linked = { "api/api.json": answering({ $ref: "link.json" }) };
    expect(await refusalOf(linked)).to.include("is outside");
  });
});
