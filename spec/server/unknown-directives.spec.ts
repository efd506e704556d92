import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { loadSchema } from "../../lib/server/schema.js";

describe("a schema that may have unknown directives", () => {
  let folder: string;
  before(async () => (folder = await mkdtemp(join(tmpdir(), "bridgeflow-"))));
  after(() => rm(folder, { recursive: true }));

  async function problemOf(text: string): Promise<string | undefined> {
    const file = join(folder, "schema.graphql");
    await writeFile(file, text);
    return loadSchema([file], { allowUnknownDirectives: true }).then(
      () => undefined,
      (error: Error) => error.message,
    );
  }

  it("may use one that nothing declares", async () => {
    expect(await problemOf('type Query @key(fields: "a") { a: Int }')).to.equal(undefined);
  });

  it("may not misplace one that is declared or built in", async () => {
    const declared = "directive @own on ENUM type Query @own { a: Int }";
    expect(await problemOf(declared)).to.include("may not be used on OBJECT");
    expect(await problemOf("type Query @skip(if: true) { a: Int }")).to.include("may not be used");
  });
});
