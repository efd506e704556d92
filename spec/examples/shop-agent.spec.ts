import { Client } from "@modelcontextprotocol/client";
import { expect } from "chai";
import { parseSetCookie } from "cookie";
import { startShopApi } from "../../examples/shop/api.js";
import { overHttp } from "../server/mcp/fixture.js";
import { startServe } from "../support/serve.js";

describe("the shop example's agent", () => {
  const client = new Client({ name: "test", version: "1" });
  let api, server;

  before(async () => {
    api = await startShopApi(() => {});
    const env = { SHOP_URL: api.url, BRIDGEFLOW_JWT_ISSUER: api.url };
    server = await startServe(["examples/shop"], { env });
  });
  after(async () => {
    await client.close();
    await server?.stop();
    await api?.close();
  });

  it("lists the products, with the token of a login", async () => {
    const query = 'mutation { logIn(email: "customer2@shop.example", password: "example") }';
    const { value } = parseSetCookie((await server.post({ query })).headers.get("set-cookie"));
    const requestInit = { headers: { authorization: `Bearer ${value}` } };
    await client.connect(overHttp(server.url.replace("/graphql", "/mcp"), { requestInit }));
    await client.listTools();
    const { structuredContent } = await client.callTool({ name: "ListProducts" });
    expect(structuredContent).to.nested.include({ "data.products.total": 5 });
  });
});
