import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parseBridge } from "../../../lib/index.js";
import { describeOpenDoor } from "../../../lib/server/open-door.js";
import { loadServedSchema } from "../../../lib/server/schema.js";
import { runCli, useScratchFolder } from "../../support/cli.js";

const tokenUrl = "http://127.0.0.1/token";
const SCHEMES = {
  "a key in a header": { type: "apiKey", in: "header", name: "X-Shop" },
  "a key in the query": { type: "apiKey", in: "query", name: "code" },
  "a key in a cookie": { type: "apiKey", in: "cookie", name: "sid" },
  "a bearer token": { type: "http", scheme: "bearer" },
  "a password": { type: "http", scheme: "basic" },
  "client credentials": { type: "oauth2", flows: { clientCredentials: { tokenUrl, scopes: {} } } },
};

describe("the warning about a gateway that is open to all", () => {
  const folder = useScratchFolder();

  /** Imports an API, and gives the warning for some settings, with all of its variables set. */
  async function importWith(scheme) {
    const content = { "application/json": { schema: { type: "string" } } };
    const api = {
      openapi: "3.0.3",
      info: { title: "Shop", version: "1" },
      servers: [{ url: "http://127.0.0.1" }],
      security: scheme && [{ main: [] }],
      components: { securitySchemes: { main: scheme } },
      paths: {
        "/a": { get: { operationId: "a", responses: { 200: { description: "", content } } } },
      },
    };
    folder.write({ "api.json": JSON.stringify(api) });
    await runCli(["import", "openapi", "api.json", "--out", "out"], { cwd: folder.path });
    const files = readdirSync(join(folder.path, "out")).map((it) => join(folder.path, "out", it));
    const texts = files
      .filter((it) => it.endsWith(".bridge"))
      .map((it) => readFileSync(it, "utf8"));
    const text = `version 1.5\n${texts.join("\n").replace(/^version .*$/gm, "")}`;
    const schema = await loadServedSchema(files.filter((it) => it.endsWith(".graphql")));
    const env = Object.fromEntries(text.match(/(?<=env\.)\w+/g).map((name) => [name, "set"]));
    const served = { schema, document: parseBridge(text), env };
    return (settings) =>
      describeOpenDoor({ ...served, settings: { host: "0.0.0.0", ...settings } });
  }

  for (const [kind, scheme] of Object.entries(SCHEMES)) {
    it(`is given for ${kind}, unless something guards it`, async () => {
      const warningFor = await importWith(scheme);
      expect(warningFor({})).to.include("the gateway's own credentials");
      expect(warningFor({ access: { "Query.*": "public" } })).to.be.a("string");
      for (const host of ["127.0.0.1", "::1", "localhost"]) {
        expect(warningFor({ host })).to.equal(undefined);
      }
      expect(warningFor({ jwtIssuer: ["test"] })).to.equal(undefined);
      expect(warningFor({ access: { "Query.*": "authenticated" } })).to.equal(undefined);
    });
  }

  it("is not given for an API with no credentials", async () => {
    expect((await importWith(undefined))({})).to.equal(undefined);
  });
});
