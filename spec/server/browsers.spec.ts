import { expect } from "chai";
import { withCors } from "../../lib/gateway/http/cors.js";
import { flagOf } from "../../lib/settings/model.js";
import { useScratchFolder } from "../support/cli.js";
import { buildExplorer } from "../support/explorer.js";
import { startServe } from "../support/serve.js";
import { useGateway } from "./fixture.js";

const APP = "https://app.example";
const ALLOWED = "access-control-allow-origin";
const HTML = { accept: "text/html,*/*;q=0.8" };

describe("serve --cors", () => {
  const origins = ["--cors", "https://APP.example:443/", "--cors", "capacitor://localhost"];
  const named = useGateway(...origins, "--cors-credentials");
  const open = useGateway("--cors", "*");
  const preflight = ({ server }, origin) =>
    server.send({
      method: "OPTIONS",
      headers: {
        origin,
        "access-control-request-method": "POST",
        "access-control-request-headers": "authorization,content-type",
      },
    });

  it("answers the preflight of a named origin", async () => {
    for (const origin of [APP, "capacitor://localhost"]) {
      const { status, headers } = await preflight(named, origin);
      expect(status).to.equal(204);
      expect(headers).to.include({
        [ALLOWED]: origin,
        "access-control-allow-credentials": "true",
        "access-control-allow-headers": "authorization,content-type",
      });
    }
  });

  it("allows no other origin", async () => {
    for (const origin of [`${APP}.other.example`, "http://app.example", "null"]) {
      expect((await preflight(named, origin)).headers).not.to.have.property(ALLOWED);
    }
  });

  it("lets the page read a refusal, and still refuses a form", async () => {
    const headers = { origin: APP, "content-type": "application/x-www-form-urlencoded" };
    const response = await named.server.send({ method: "POST", headers, body: "query={hello}" });
    expect(response.status).to.equal(415);
    expect(response.headers).to.include({ [ALLOWED]: APP, vary: "Origin" });
  });

  it("allows all with *, without credentials", async () => {
    const { headers } = await preflight(open, APP);
    expect(headers[ALLOWED]).to.equal("*");
    expect(headers).not.to.have.property("access-control-allow-credentials");
  });

  it("refuses flags that make no sense", () => {
    const corsOf = (cors) => () => withCors({ cors, corsCredentials: true }, flagOf);
    expect(corsOf([APP, "*"])).to.throw("cannot go with --cors *");
    expect(corsOf([])).to.throw("needs --cors");
    for (const origin of ["", "null", "localhost:3000", `${APP}/shop`, "https://*.example"]) {
      expect(corsOf([origin]), origin).to.throw("Give * or an origin");
    }
  });
});

describe("serve's explorer", () => {
  const gateway = useGateway("--explorer");
  const folder = useScratchFolder();
  const get = (path, headers) => gateway.server.send({ path, headers });
  before(buildExplorer);

  it("is for a browser that asks for no operation", async () => {
    expect((await get("/api/graphql", HTML)).text).to.include("<title>GraphiQL");
    expect((await get("/graphql?query={hello}", HTML)).text).to.include("héllo");
    expect((await get("/graphql")).text).to.include("Must provide query string");
  });

  it("sends its own files, once, and no others", async () => {
    const { headers } = await get("/graphql?explorer=main.js");
    expect(headers["content-type"]).to.include("text/javascript");
    const again = await get("/graphql?explorer=main.js", { "if-none-match": headers.etag });
    expect(again).to.include({ status: 304, text: "" });
    expect((await get("/graphql?explorer=licenses.txt")).text).to.match(/^graphiql$/m);
    expect((await get("/graphql?explorer=../../package.json")).text).to.include("Must provide");
  });

  for (const [NODE_ENV, flags, type] of [
    ["development", [], "text/html"],
    ["development", ["--no-explorer"], "application/json"],
    ["production", [], "application/json"],
    ["production", ["--explorer"], "text/html"],
  ]) {
    it(`answers with ${type} in ${[NODE_ENV, ...flags].join(" ")}`, async () => {
      folder.write({
        "a.graphql": "type Query { a: Int }",
        "a.bridge": "version 1.5\nbridge Query.a { with output as o  o = 1 }",
      });
      const server = await startServe([".", ...flags], { cwd: folder.path, env: { NODE_ENV } });
      const { headers } = await server.send({ headers: HTML }).finally(server.stop);
      expect(headers["content-type"]).to.include(type);
    });
  }
});
