import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { startUpstream } from "../../support/upstream.js";
import { answering, toy, useImports } from "./importing.js";

describe("descriptions and $refs at a URL", () => {
  const { folder, textOf, refusalOf } = useImports();
  const remoteRefs = true;
  let server, replies;

  beforeEach(async () => {
    replies = {
      "/v1/api.json": { json: answering({ $ref: "toy.json" }, { servers: [{ url: "." }] }) },
      "/v1/toy.json": { json: toy },
    };
    server = await startUpstream(({ url }) => replies[url.split("?")[0]] ?? { status: 404 });
  });
  afterEach(() => server.close());

  const asked = () => server.requests.map(({ url }) => url);
  const withSecrets = (path) => `${server.url.replace("//", "//me:s3cret%@")}${path}?sig=s3cret`;

  it("fetches no $ref without the flag", async () => {
    const files = { "api.json": answering({ $ref: `${server.url}/v1/toy.json` }) };
    expect(await refusalOf(files)).to.include("Give --remote-refs");
    expect(asked()).to.eql([]);
    expect(await refusalOf(`${server.url}/v1/api.json`)).to.include("Give --remote-refs");
    expect(asked()).to.eql(["/v1/api.json"]);
  });

  it("fetches each file once with it, and none that only an example names", async () => {
    const $ref = `${server.url}/v1/toy.json`;
    const properties = { a: { $ref }, b: { $ref: "#/x-toy/properties/toy_name" } };
    const schema = { properties, example: { $ref: `${server.url}/example.json` } };
    const files = { "api.json": answering(schema, { "x-toy": { $ref } }) };
    expect(await textOf(files, { remoteRefs }))
      .to.include("a: Toy")
      .and.include("b: String");
    expect(asked()).to.eql(["/v1/toy.json"]);
  });

  it("finds files and the server from where a redirect led, with the same login", async () => {
    replies["/latest"] = { status: 302, headers: { location: "/v1/api.json" } };
    const text = await textOf(withSecrets("/latest"), { remoteRefs });
    expect(text).to.include("toyName").and.include(`"${server.url}/v1"`).and.not.include("s3cret");
    expect(asked()).to.eql(["/latest?sig=s3cret", "/v1/api.json", "/v1/toy.json"]);
    for (const { headers } of server.requests) {
      expect(headers.authorization).to.equal(`Basic ${btoa("me:s3cret%")}`);
    }
  });

  it("takes the host and scheme that Swagger 2 leaves out from the URL", async () => {
    replies["/api"] = { json: { swagger: "2.0", basePath: "/v2", paths: { "/toy": { get: {} } } } };
    expect(await textOf(`${server.url}/api`)).to.include(`"${server.url}/v2"`);
  });

  it("lets no remote file name a local one", async () => {
    replies["/v1/toy.json"] = { json: { $ref: pathToFileURL(join(folder.path, "toy.json")).href } };
    const files = { "api.json": answering({ $ref: `${server.url}/v1/toy.json` }), "toy.json": toy };
    expect(await refusalOf(files, { remoteRefs })).to.include("is neither a file beside");
  });

  it("keeps a URL's password and query out of messages", async () => {
    replies["/broken"] = { body: "{" };
    const referring = { "api.json": answering({ $ref: withSecrets("/none") }) };
    const cases = [
      [withSecrets("/none"), {}, "/none: the server answered with status 404"],
      [withSecrets("/broken"), {}, "/broken is not valid JSON"],
      [withSecrets("/v1/api.json"), {}, "is remote"],
      [withSecrets("x/api.json"), {}, "not a valid HTTP URL"],
      [referring, {}, "api.json:16:"],
      [referring, { remoteRefs }, "status 404"],
      [referring, { baseUrl: withSecrets("/") }, "no password, query or fragment"],
    ];
    for (const [source, options, cause] of cases) {
      expect(await refusalOf(source, options))
        .to.include(cause)
        .and.not.include("s3cret");
    }
  });
});
