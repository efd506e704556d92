import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import { startShopApi } from "../../examples/shop/api.js";
import { startScript } from "../support/cli.js";
import { startServe, whenServing } from "../support/serve.js";

describe("the shop example", () => {
  const requests = [];
  let api, server, staff;

  const serveShop = (url) =>
    startServe(["examples/shop"], { env: { SHOP_URL: url, BRIDGEFLOW_JWT_ISSUER: api.url } });

  /** Gives what a browser would send from then on. */
  async function logIn(id, gateway = server) {
    const query = `mutation { logIn(email: "customer${id}@shop.example", password: "example") }`;
    const { headers } = await gateway.post({ query });
    return { headers: { cookie: headers.get("set-cookie").split(";")[0] } };
  }

  before(async () => {
    api = await startShopApi((request) => requests.push(request));
    server = await serveShop(api.url);
    staff = await logIn(1);
    // The first token makes it fetch the keys.
    await ask("{ __typename }");
  });
  after(async () => {
    await server?.stop();
    await api?.close();
  });

  /** The response, and the requests that the API got for it. */
  async function ask(query, caller = staff) {
    requests.length = 0;
    return { ...(await server.query(query, {}, caller)), calls: requests.toSorted() };
  }
  const stored = async (id) => (await fetch(`${api.url}/customers/${id}`)).json();

  async function newCustomer() {
    const { data } = await ask(
      'mutation { createCustomer(input: { name: "New", email: "new@shop.example" }) { id } }',
    );
    return Number(data.createCustomer.id);
  }

  it("lists a page of products with the total of all pages", async () => {
    expect(await ask("{ products(page: 2, perPage: 2) { total items { title } } }")).to.deep.equal({
      data: { products: { total: 5, items: [{ title: "Desk lamp" }, { title: "Stapler" }] } },
      calls: ["GET /products?_page=2&_limit=2"],
    });
  });

  it("finds a customer, and gives null for a 404", async () => {
    const { data, errors } = await ask(
      "{ a: customer(id: 1) { name } b: customer(id: 99) { name } }",
    );
    expect(data).to.deep.equal({ a: { name: "Customer 1" }, b: null });
    expect(errors).to.equal(undefined);
  });

  it("shows an email only after a login, and gives callers their own record", async () => {
    const query = "{ me { id } customer(id: 1) { name email } }";
    expect((await ask(query, {})).data).to.deep.equal({
      me: null,
      customer: { name: "Customer 1", email: null },
    });
    expect((await ask(query, await logIn(2))).data).to.deep.equal({
      me: { id: "2" },
      customer: { name: "Customer 1", email: "customer1@shop.example" },
    });
  });

  it("lets only staff change customers", async () => {
    const { errors, calls } = await ask("mutation { deleteCustomer(id: 3) }", await logIn(2));
    expect(errors[0].extensions.code).to.equal("UNAUTHORIZED_FIELD_OR_TYPE");
    expect(calls).to.deep.equal([]);
  });

  it("gets orders with their customers and products in three calls", async () => {
    const { data, calls } = await ask(
      "{ orders { id status total customer { name } lines { amount product { title } } } }",
    );
    expect(calls).to.deep.equal([
      "GET /customers?id=1&id=2&id=3",
      "GET /orders",
      "GET /products?id=1&id=2&id=3&id=4&id=5",
    ]);
    expect(data.orders).to.have.length(6);
    expect(data.orders[0]).to.deep.equal({
      id: "1",
      status: "PAID",
      total: 12.3,
      customer: { name: "Customer 1" },
      lines: [
        { amount: 9, product: { title: "Notebook" } },
        { amount: 3.3, product: { title: "Pencil" } },
      ],
    });
  });

  it("needs one call for statuses and totals", async () => {
    const { data, calls } = await ask("{ orders { status total } }");
    expect(data.orders.slice(1, 3)).to.deep.equal([
      { status: "SHIPPED", total: 24.99 },
      { status: "OPEN", total: 13.85 },
    ]);
    expect(calls).to.deep.equal(["GET /orders"]);
  });

  it("creates a customer, even if none of its fields is selected", async () => {
    const { calls } = await ask(
      'mutation { createCustomer(input: { name: "Unread" }) { __typename } }',
    );
    expect(calls).to.deep.equal(["POST /customers"]);
    expect(await (await fetch(`${api.url}/customers?name=Unread`)).json()).to.have.length(1);
  });

  it("keeps a field that a change leaves out, and clears one that is null", async () => {
    const id = await newCustomer();
    await ask(`mutation { updateCustomer(id: ${id}, input: { name: "Renamed" }) { __typename } }`);
    expect(await stored(id)).to.deep.equal({ id, name: "Renamed", email: "new@shop.example" });
    await ask(`mutation { updateCustomer(id: ${id}, input: { email: null }) { __typename } }`);
    expect(await stored(id)).to.deep.equal({ id, name: "Renamed", email: null });
  });

  it("deletes a customer, and then says that there is none", async () => {
    const id = await newCustomer();
    const mutation = `mutation { deleteCustomer(id: ${id}) }`;
    expect(await ask(mutation)).to.deep.equal({
      data: { deleteCustomer: true },
      calls: [`DELETE /customers/${id}`],
    });
    expect((await ask(mutation)).errors[0].extensions).to.deep.equal({ code: "NOT_FOUND" });
  });

  it("reports what the API refuses, with a code and by field", async () => {
    const { data, errors } = await ask(
      'mutation { createCustomer(input: { name: " ", email: "none" }) { id } }',
    );
    expect(data).to.deep.equal({ createCustomer: null });
    expect(errors[0].extensions).to.deep.equal({
      code: "BAD_USER_INPUT",
      fields: { name: "must not be empty", email: "must contain an @" },
    });
  });

  it("keeps any other failure of the API an error", async () => {
    const refusing = createServer((_request, response) => response.writeHead(401).end());
    await once(refusing.listen(0, "127.0.0.1"), "listening");
    const gateway = await serveShop(`http://127.0.0.1:${refusing.address().port}`);
    const errorOf = async (query) => (await gateway.query(query, {}, staff)).errors[0];
    try {
      for (const query of ["{ customer(id: 1) { name } }", "mutation { deleteCustomer(id: 1) }"]) {
        const { extensions } = await errorOf(query);
        expect(extensions).to.deep.equal({ code: "UPSTREAM_HTTP_ERROR", status: 401 });
      }
      const { message } = await errorOf("{ products { items { id } } }");
      expect(message).to.equal("The products could not be listed");
    } finally {
      await gateway.stop();
      refusing.close();
    }
  });

  const askAs = (accept, query) =>
    fetch(new URL("/graphql", server.url), {
      method: "POST",
      headers: { "content-type": "application/json", accept },
      body: JSON.stringify({ query }),
    });

  it("sends a watched order again when it changes", async () => {
    const setState = (state) =>
      fetch(`${api.url}/orders/2`, { method: "PATCH", body: new URLSearchParams({ state }) });
    const { body } = await askAs("text/event-stream", "subscription { order(id: 2) { status } }");
    const statuses = [];
    for await (const text of body.pipeThrough(new TextDecoderStream())) {
      const status = /"status":"(\w+)"/.exec(text)?.[1];
      if (!status) continue;
      if (statuses.push(status) === 2) break;
      await setState("O");
    }
    await setState("S");
    expect(statuses).to.deep.equal(["SHIPPED", "OPEN"]);
  }).timeout(20_000);

  it("defers the customers of orders", async () => {
    const query = "{ orders { status ... @defer { customer { name } } } }";
    const text = await (await askAs("multipart/mixed", query)).text();
    expect(text).to.match(/"orders":\[{"status":"PAID"}.*"incremental".*"Customer 1"/s);
  });

  it("starts with its API from one script", async () => {
    const both = await whenServing(startScript("examples/shop/serve.ts", ["--port", "0"]));
    try {
      const { data } = await both.query("{ products { total } }");
      expect(data).to.deep.equal({ products: { total: 5 } });
      await both.logged("API: GET /products?_page=1&_limit=20");
      const own = await both.query("{ me { id } }", {}, await logIn(3, both));
      expect(own).to.deep.equal({ data: { me: { id: "3" } } });
    } finally {
      expect(await both.stop()).to.equal(0);
    }
  });
});
