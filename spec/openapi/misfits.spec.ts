import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { createHttpCall, std } from "../../lib/index.js";
import { imported, saved } from "./gateway.js";

describe("an imported operation whose answer is not the declared object", () => {
  const owner = { type: "object", properties: { id: { type: "string" } } };
  const pet = { type: "object", properties: { name: { type: "string" }, owner } };
  const responses = { 200: { content: { "application/json": { schema: pet } } } };
  let folder, ask, answer;

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), "misfits-"));
    const out = join(folder, "out");
    const file = saved({ paths: { "/pet": { get: { operationId: "pet", responses } } } }, out);
    const tools = { std: { ...std, httpCall: createHttpCall(async () => answer) } };
    ask = await imported(file, { out, baseUrl: "http://127.0.0.1", tools });
  });
  after(() => rmSync(folder, { recursive: true }));

  for (const [kind, make] of [
    ["a string", () => new Response("<html>Sign in</html>")],
    ["an array", () => Response.json([{ name: "Rex" }])],
  ]) {
    it(`fails for ${kind}`, async () => {
      answer = make();
      const { data, errors } = await ask("{ pet { name } }");
      expect(data).to.deep.equal({ pet: null });
      expect(errors[0].message).to.include(`expects an object for PetResult, but got ${kind}`);
    });
  }

  it("fails only the field that does not fit", async () => {
    answer = Response.json({ name: "Rex", owner: 7 });
    const { data, errors } = await ask("{ pet { name owner { id } } }");
    expect(data).to.deep.equal({ pet: { name: "Rex", owner: null } });
    expect(errors.map(({ path }) => path)).to.deep.equal([["pet", "owner"]]);
  });
});
