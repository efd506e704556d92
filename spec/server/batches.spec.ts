import { expect } from "chai";
import { useGateway } from "./fixture.js";

describe("serve --max-batch", () => {
  const gateway = useGateway("--max-batch", "4", "--max-calls", "1");
  const double = (n) => ({ query: "query ($n: Int!) { double(it: $n) }", variables: { n } });

  it("answers in order, with limits for each operation", async () => {
    const response = await gateway.server.post([double(1), { query: "{ hello }" }, double(2)]);
    const data = [{ double: 2 }, { hello: "héllo" }, { double: 4 }];
    expect(await response.json()).to.deep.equal(data.map((data) => ({ data })));
  });

  it("still answers one operation with an object", async () => {
    expect(await (await gateway.server.post(double(1))).json()).to.deep.equal({
      data: { double: 2 },
    });
  });

  it("lets each fail alone", async () => {
    const batch = [{ query: "{ panic }" }, null, { query: "{ nope }" }, double(3)];
    const headers = { accept: "application/graphql-response+json" };
    const response = await gateway.server.post(batch, { headers });
    expect(response.status).to.equal(200);
    const results = (await response.json()).map((it) => it.errors?.[0].extensions.code ?? it.data);
    const codes = ["BRIDGE_PANIC", "BAD_REQUEST", "GRAPHQL_VALIDATION_FAILED"];
    expect(results).to.deep.equal([...codes, { double: 6 }]);
  });

  it("keeps the headers of an error, but not its status", async () => {
    const response = await gateway.server.post([{ query: '{ fail(it: "unauthorized") }' }]);
    expect([response.status, response.headers.get("www-authenticate")]).to.eql([200, "Bearer"]);
  });

  it("refuses an empty list", async () => {
    expect((await gateway.server.post([])).status).to.equal(400);
  });

  it("runs nothing of a list that is too long", async () => {
    const response = await gateway.server.post(Array(5).fill({ query: "mutation { count }" }));
    expect(response.status).to.equal(413);
    expect(await response.text()).to.include("5 operations, and the limit is 4 (--max-batch)");
    expect(await gateway.server.query("{ count }")).to.deep.equal({ data: { count: 0 } });
  });
});
