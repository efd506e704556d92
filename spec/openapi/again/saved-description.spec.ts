import { expect } from "chai";
import { checkFiles } from "../../../lib/cli/check-files.js";
import { importOpenApi } from "../../../lib/openapi/index.js";
import { runCli } from "../../support/cli.js";
import { startUpstream } from "../../support/upstream.js";
import { descriptionFile, filesIn } from "../gateway.js";
import { answering, toy } from "../read/importing.js";
import { shop, snapshot, text, useGateway } from "./folder.js";

describe("the saved description", () => {
  const { folder, path, read, files, again, refusalOf } = useGateway();
  const saveJson = (documents) => {
    for (const [name, it] of Object.entries(documents)) {
      folder.write({ [name]: JSON.stringify(it) });
    }
  };

  /** Alone in a folder, it must import as its source does. */
  async function expectSameApi(source, options = {}) {
    await importOpenApi(source, { out: path("out"), name: "api", ...options });
    expect(read("api.openapi.json")).not.to.include(folder.path);
    folder.write({ "alone/api.json": read("api.openapi.json") });
    await importOpenApi(path("alone/api.json"), { out: path("copy"), name: "api" });
    expect(filesIn(path("copy"))).to.eql(filesIn(path("out")));
  }

  for (const name of ["shop", "vault", "depot"]) {
    it(`gives the same API as ${name}.yaml`, () => expectSameApi(descriptionFile(name)));
  }

  it("holds other files, with their names and circles", async () => {
    const to = ($ref) => ({ $ref });
    const properties = {
      a: to("a/toy.json"),
      b: to("b/toy.json"),
      box: to("parts.json#/Box"),
      lid: to("parts.json#/Box/properties/l~1d%25"),
    };
    saveJson({
      "api.json": answering({ properties }, { components: { schemas: { Own: toy } } }),
      "a/toy.json": {
        properties: { self: to("#"), own: to("../api.json#/components/schemas/Own") },
      },
      "b/toy.json": toy,
      "parts.json": { Box: { properties: { "l/d%": toy } } },
    });
    await expectSameApi(path("api.json"));
  });

  for (const [kind, extend] of [
    ["repeats its base", (own) => ({ properties: { kind: text, ...own } })],
    [
      "extends its base",
      (own) => ({ allOf: [{ $ref: "#/components/schemas/Pet" }], properties: own }),
    ],
  ]) {
    it(`holds a schema of another file that only a mapping names, and that ${kind}`, async () => {
      const mapping = { dog: "#/components/schemas/Dog", cat: "Cat" };
      const schemas = {
        Pet: { properties: { kind: text }, discriminator: { propertyName: "kind", mapping } },
        Dog: extend({ ball: { $ref: "#/components/schemas/Ball" } }),
        Cat: extend({ purr: text }),
        Ball: toy,
      };
      saveJson({
        "api.json": answering({ $ref: "pets.json#/components/schemas/Pet" }),
        "pets.json": { components: { schemas } },
      });
      await expectSameApi(path("api.json"));
      expect(read("operations.graphql")).to.include("ball: Ball").and.include("purr");
      expect((await checkFiles([path("out")], {})).problems).to.deep.equal([]);
    });
  }

  it("keeps one type for a YAML alias", async () => {
    const api = JSON.stringify(answering({ properties: { a: "ALIAS", b: "ALIAS" } }));
    const shared = `x-shared: &toy ${JSON.stringify(toy)}`;
    folder.write({ "api.yaml": `{ ${shared}, ${api.slice(1).replaceAll('"ALIAS"', "*toy")}` });
    await expectSameApi(path("api.yaml"));
  });

  it("does not replace a source of the same name", async () => {
    folder.write({ "out/shop.openapi.json": shop() });
    await importOpenApi(path("out/shop.openapi.json"), { out: path("out"), force: true });
    expect(read("shop.openapi.json")).to.equal(shop());
    expect(read("shop.bridge")).to.include("./shop.saved.openapi.json");
  });

  it("is made again from any folder, though a $ref leaves the description's", async () => {
    saveJson({ "apis/api.json": answering({ $ref: "../toy.json" }), "toy.json": toy });
    await runCli(["import", "openapi", "apis/api.json", "--out", "out"], { cwd: folder.path });
    saveJson({ "toy.json": { properties: { colour: text } } });
    expect(await runCli(["import", "."], { cwd: path("out") })).to.include({ status: 0 });
    expect(read("operations.graphql")).to.include("colour");
  });

  describe("of a URL with a credential", () => {
    let server, url, replies;
    beforeEach(async () => {
      const servers = [{ url: "../{stage}", variables: { stage: { default: "live" } } }];
      replies = {
        "/v1/api.json": { json: answering({ $ref: "toy.json?sig=s3cret" }, { servers }) },
        "/v1/toy.json": { json: toy },
      };
      server = await startUpstream((request) => replies[request.url.split("?")[0]]);
      url = `${server.url.replace("//", "//me:s3cret@")}/v1/api.json?sig=s3cret`;
    });
    afterEach(() => server.close());

    it("has its server and remote files, and no secret", async () => {
      await expectSameApi(url, { remoteRefs: true });
      expect(read("api.bridge")).to.include(`${server.url}/live`);
      expect(JSON.stringify(snapshot(folder.path))).not.to.include("s3cret");
    });

    it("has the host that Swagger leaves out", async () => {
      const responses = { 200: { schema: { $ref: "#/definitions/Toy" } } };
      const paths = { "/toy": { get: { responses } } };
      replies["/v1/api.json"] = { json: { swagger: "2.0", paths, definitions: { Toy: toy } } };
      await expectSameApi(url);
      expect(read("api.bridge")).to.include(server.url);
    });

    it("is made again with the URL in a variable", async () => {
      await importOpenApi(url, { out: path("out"), remoteRefs: true });
      expect(await refusalOf(again)).to.include("Set TOYS_DESCRIPTION_URL");
      const run = (whole) =>
        runCli(["import", path("out")], { env: { TOYS_DESCRIPTION_URL: whole } });
      const { stderr } = await run(url.replace("v1", "v2"));
      expect(stderr).to.include("names another place").and.not.include("s3cret");

      replies["/v1/toy.json"] = { json: { properties: { colour: text } } };
      expect(await run(url)).to.include({ status: 0 });
      expect(JSON.stringify(files())).to.include("colour").and.not.include("s3cret");
    });
  });
});
