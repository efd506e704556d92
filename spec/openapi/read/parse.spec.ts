import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parse } from "yaml";
import { useImports } from "./importing.js";

const HEAD = "openapi: 3.0.0\ninfo: { title: Toys }\n";
const SWAGGER = `swagger: "2.0"
info: { title: Toys }
host: toys.example
paths:
  /toy:
    get:
      description: |
        Gives a café toy.
        Any will do.
      responses:
        200: { description: A toy, schema: { type: string } }
`;

describe("reading a description", () => {
  const { folder, imported, textOf, refusalOf } = useImports();

  const savings = {
    "with a byte-order mark": (text) => `\uFEFF${text}`,
    "in UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    "in big-endian UTF-16 without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
    "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
    "with CR": (text) => text.replaceAll("\n", "\r"),
    "with a number as its version": (text) => text.replace('"2.0"', "2.0"),
  };
  for (const [how, save] of Object.entries(savings)) {
    it(`gives the same bytes for one saved ${how}`, async () => {
      const plain = await imported({ "api.yaml": SWAGGER });
      expect(plain["operations.graphql"]).to.include("café");
      expect(await imported({ "api.yaml": save(SWAGGER) })).to.eql(plain);
      const json = JSON.stringify(parse(SWAGGER), null, 2);
      expect(await imported({ "api.json": save(json) })).to.eql(plain);
    });
  }

  const levels = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`,
  );
  const mistakes = {
    "an empty file": ["", /api is not an OpenAPI description/],
    "other JSON": ['{ "name": "toys" }', /api is not an OpenAPI description/],
    "a web page": ["<!doctype html>\n<title>Toys</title>", /api is not an OpenAPI description/],
    "another version": ["info: {}\nopenapi: 4.0.0", /version cannot be imported.*api:2:10/s],
    "paths as a list": [`${HEAD}paths: [1]`, /"paths" must be an object.*api:3:8/s],
    "broken JSON": ['{\n  "openapi" "3.0.0"\n}', /not valid JSON.*api:2:/s],
    "broken YAML": [`${HEAD}paths:\n  a: 1\n b: 2`, /not valid YAML.*api:5:/s],
    "a repeated key": [`${HEAD}info: {}`, /not valid YAML.*unique.*api:3:1/s],
    "two YAML documents": [`${HEAD}---\n${HEAD}`, /more than one document\n.*api:3:1/s],
    "an alias bomb": [`${HEAD}a0: &a0 [x]\n${levels.join("\n")}`, /expand to more.*api:10:/s],
    "an alias in its anchor": [`${HEAD}a: &a [*a]`, /inside its own anchor.*api:3:8/s],
    "an alias without an anchor": [`${HEAD}a: *b`, /no anchor before it.*api:3:4/s],
    "a merge of text": [`${HEAD}a: { <<: b }`, /api is not valid YAML: Merge/],
    "bottomless YAML": [`${HEAD}a: ${"[".repeat(20_000)}${"]".repeat(20_000)}`, /nested.*api/s],
    "bottomless JSON": [
      `{ "openapi": "3.0.0", "a": ${"[".repeat(20_000)}${"]".repeat(20_000)} }`,
      /nested.*api/s,
    ],
  };
  for (const [what, [text, message]] of Object.entries(mistakes)) {
    it(`names the cause and the place for ${what}`, async () => {
      expect(await refusalOf({ api: text })).to.match(message);
    });
  }

  it("names a file that is missing, a folder or too large", async () => {
    const path = join(folder.path, "api.json");
    expect(await refusalOf(path)).to.match(/api\.json: no such file/);
    expect(await refusalOf(folder.path)).to.include("it is a folder");
    folder.write({ "api.json": "" });
    truncateSync(path, 64 * 2 ** 20 + 1);
    expect(await refusalOf(path)).to.include("api.json is larger than 64 MiB");
  });

  it("takes an anchor that is used hundreds of times", async () => {
    const paths = Array.from({ length: 200 }, (_, n) => `  /toy${n}: { get: { <<: *toy } }`);
    const text = `${HEAD}x-toy: &toy { summary: Shared }\npaths:\n${paths.join("\n")}`;
    expect((await textOf({ "api.yaml": text })).match(/Shared/g)).to.have.length(200);
  });
});
