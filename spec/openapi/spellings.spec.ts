import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { importOpenApi } from "../../lib/openapi/index.js";

describe("import openapi: a description's odd spellings", () => {
  let folder;
  beforeEach(async () => (folder = await mkdtemp(join(tmpdir(), "spellings-"))));
  afterEach(() => rm(folder, { recursive: true }));

  async function imported(path, parameters) {
    const paths = { [path]: { get: { operationId: "find", parameters, responses: {} } } };
    const file = join(folder, "api.json");
    await writeFile(file, JSON.stringify({ openapi: "3.0.3", paths }));
    await importOpenApi(file, { out: folder });
    const read = (ending) => readFile(join(folder, `operations.${ending}`), "utf8");
    return { bridge: await read("bridge"), schema: await read("graphql") };
  }

  it("takes :id for a parameter if it is declared", async () => {
    const { bridge } = await imported("/pets/:id", [{ name: "id", in: "path" }]);
    expect(bridge).to.include('api.path <- "/pets/{i.id}"');
  });

  it("sends :id as it is otherwise, and says so to check", async () => {
    const { bridge } = await imported("/pets/:id", []);
    expect(bridge).to.match(/bridgeflow-ignore http-input.*\n\s*api.path = "\/pets\/:id"/);
  });

  it("ignores the letter case of a type and a location", async () => {
    const { schema } = await imported("/", [
      { name: "on", in: "Query", schema: { type: "Boolean" } },
    ]);
    expect(schema).to.include("find(on: Boolean)");
  });

  it("makes an ID of a name or a number", async () => {
    const either = { oneOf: [{ type: "integer" }, { type: "string" }] };
    const { schema } = await imported("/{id}", [{ name: "id", in: "path", schema: either }]);
    expect(schema).to.include("find(id: ID!)");
  });
});
