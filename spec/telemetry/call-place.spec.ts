import { SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { expect } from "chai";
import { onBothExecutors } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { startSdk, stopSdk } from "./support.js";

onBothExecutors("the span of an HTTP call", (run) => {
  let upstream;
  beforeEach(async () => {
    upstream = await startUpstream(({ url }) => ({
      status: url.includes("gone") ? 404 : 200,
      json: {},
    }));
  });
  afterEach(() => Promise.all([stopSdk(), upstream.close()]));

  async function spanOf(wires) {
    const sdk = startSdk();
    const blocks = `const paths = { "all": "/all" }
      tool api from std.httpCall { .baseUrl = "${upstream.url}/hush"  .path = "/default" }`;
    const body = `with api as user  with const as c  ${wires}\n o.v <- user catch null`;
    await run(body, { blocks, input: { id: 7, path: "/hush" } });
    return sdk.spans().at(-1);
  }

  it("names the bridge and the handle, and follows the conventions", async () => {
    const { kind, attributes } = await spanOf("");
    expect(kind).to.equal(SpanKind.CLIENT);
    expect(attributes).to.include({ "bridge.name": "Query.q", "bridge.tool.handle": "user" });
    expect(attributes).to.include({ "url.scheme": "http" }).and.not.have.property("error.type");
  });

  for (const [wires, template] of [
    ["", "/default"],
    ['user.path <- "/users/{i.id}?key=hush"', "/users/{i.id}"],
    ['alias p <- "/users/{i.id + 1}"  user.path <- p', "/users/{value}"],
    ['alias id <- i.id  user.path <- "/{id}/{i?.id}"', "/{id}/{i.id}"],
    ["user.path <- c.paths.all", "/all"],
    ["user.path <- i.path", undefined],
  ]) {
    it(`has the template ${template} for: ${wires}`, async () => {
      const { attributes } = await spanOf(wires);
      expect(attributes["url.template"]).to.equal(template);
      expect(JSON.stringify(attributes)).not.to.include("hush");
    });
  }

  it("has a template for a whole URL only if that cannot repeat the path of baseUrl", async () => {
    const { attributes } = await spanOf(`user.path <- "${upstream.url}/hush/users/{i.id}"`);
    expect(JSON.stringify(attributes)).not.to.include("hush");
    await stopSdk();
    const alone = await spanOf(`user.baseUrl = null  user.path <- "${upstream.url}/users/{i.id}"`);
    expect(alone.attributes["url.template"]).to.equal("/users/{i.id}");
  });

  for (const wires of ["", "user.http.response = full"]) {
    it(`has the status as its error.type: ${wires}`, async () => {
      const { attributes, status } = await spanOf(`user.path = "/gone"  ${wires}`);
      expect([attributes["error.type"], status.code]).to.deep.equal(["404", SpanStatusCode.ERROR]);
    });
  }
});
