import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { Defer20220824Handler, GraphQL17Alpha9Handler } from "@apollo/client/incremental";
import { Client, fetchExchange } from "@urql/core";
import { expect } from "chai";
import { createGateway, parseBridge } from "../../../lib/index.js";
import { useScratchFolder } from "../../support/cli.js";
import { startServe, until } from "../../support/serve.js";
import { startUpstream } from "../../support/upstream.js";
import { ACCEPT, collect, merge, payloadsIn } from "./parts.js";

const SCHEMA = `type Query { orders: [Order!]! }
  type Order { id: ID!, customer: Customer, note: String, total: Int! }
  type Customer { name: String, city: String }`;

const bridgesFor = (url) => `version 1.5
  bridge Query.orders {
    with std.httpCall as list
    with output as o
    list.baseUrl = "${url}/orders"
    o <- list[] as order {
      with std.httpCall as customer
      customer.baseUrl = "${url}"
      customer.path <- "/customers/{order.id}"
      .id <- order.id
      .customer <- customer
      .note <- order.note ?? throw "No note"
      .total <- order.total
    }
  }`;

const QUERY = `{ orders { id ... @defer(label: "who") { note customer { name ... @defer { city } } } } }`;

const apolloWith = (Handler) => (url, fetch, query, onResult) => {
  const link = new HttpLink({ uri: url, fetch });
  const incrementalHandler = new Handler();
  const client = new ApolloClient({ link, cache: new InMemoryCache(), incrementalHandler });
  client.watchQuery({ query: gql(query), errorPolicy: "all" }).subscribe((result) => {
    onResult({ data: result.data, errors: result.error?.errors, isDone: !result.loading });
  });
};

const CLIENTS = {
  "Apollo Client with the 2022 handler": apolloWith(Defer20220824Handler),
  "Apollo Client with the v0.2 handler": apolloWith(GraphQL17Alpha9Handler),
  urql(url, fetch, query, onResult) {
    const client = new Client({ url, fetch, exchanges: [fetchExchange] });
    client.query(query, {}).subscribe(({ data, error, hasNext }) => {
      onResult({ data: structuredClone(data), errors: error?.graphQLErrors, isDone: !hasNext });
    });
  },
};

const withoutTypes = (data) =>
  JSON.parse(JSON.stringify(data, (key, value) => (key === "__typename" ? undefined : value)));

describe("@defer with real clients", () => {
  const folder = useScratchFolder();
  let upstream, release, stop;

  beforeEach(async () => {
    const released = new Promise((resolve) => (release = resolve));
    upstream = await startUpstream(async ({ url }) => {
      if (url === "/orders") return { json: [{ id: 1, note: "Ring", total: 5 }, { id: 2 }] };
      await released;
      return { json: { name: `Name ${url.at(-1)}`, city: "Oslo" } };
    });
  });
  afterEach(async () => {
    release();
    await stop();
    await upstream.close();
  });

  async function serve(...flags) {
    await folder.write({ "api.graphql": SCHEMA, "api.bridge": bridgesFor(upstream.url) });
    const server = await startServe([folder.path, ...flags]);
    stop = server.stop;
    return { ...server, fetch, server };
  }
  const embed = (executor) => () => {
    const bridges = parseBridge(bridgesFor(upstream.url));
    const gateway = createGateway(SCHEMA, bridges, { executor, logger: {} });
    stop = gateway.close;
    return { url: "http://localhost/graphql", fetch: gateway.fetch };
  };
  const hosts = {
    serve,
    "fetch, compiled": embed("compiled"),
    "fetch, interpreted": embed("interpreted"),
  };

  for (const [clientName, ask] of Object.entries(CLIENTS)) {
    for (const [hostName, start] of Object.entries(hosts)) {
      it(`gives ${clientName} the fast fields first, through ${hostName}`, async () => {
        const { url, fetch } = await start();
        const results = [];
        ask(url, fetch, QUERY, (result) => results.push(result));
        const first = await until(() => results.find(({ data }) => data));
        expect(withoutTypes(first.data)).to.deep.equal({ orders: [{ id: "1" }, { id: "2" }] });

        release();
        const last = await until(() => results.find(({ isDone }) => isDone));
        expect(withoutTypes(last.data).orders).to.deep.equal([
          { id: "1", note: "Ring", customer: { name: "Name 1", city: "Oslo" } },
          { id: "2", note: null, customer: { name: "Name 2", city: "Oslo" } },
        ]);
        expect(last.errors.map(({ message }) => message)).to.deep.equal(["No note"]);
        const urls = upstream.requests.map((request) => request.url);
        expect(urls).to.have.members(["/orders", "/customers/1", "/customers/2"]);
      });
    }

    it(`tells ${clientName} of a fragment that has failed`, async () => {
      const { url, fetch } = await embed("compiled")();
      const results = [];
      ask(url, fetch, "{ orders { id ... @defer { total } } }", (result) => results.push(result));
      const last = await until(() => results.find(({ isDone }) => isDone));
      expect(last.errors.map(({ path }) => path)).to.deep.equal([["orders", 1, "total"]]);
      expect(withoutTypes(last.data.orders[0])).to.deep.equal({ id: "1", total: 5 });
    });
  }

  async function begin(server, init) {
    const headers = { accept: ACCEPT["v0.2"] };
    const payloads = payloadsIn(await server.post({ query: QUERY }, { headers, ...init }));
    const { value: first } = await payloads.next();
    await until(() => upstream.requests.length === 3);
    return async () => merge([first, ...(await collect(payloads))]);
  }

  it("finishes the answer in a shutdown", async () => {
    const { server } = await serve();
    const rest = await begin(server);
    server.signal("SIGTERM");
    await until(() =>
      fetch(server.url).then(
        () => false,
        () => true,
      ),
    );
    release();
    expect((await rest()).data.orders[1].customer).to.deep.equal({ name: "Name 2", city: "Oslo" });
    expect(await server.exited).to.equal(0);
  });

  it("fails the open fields when a shutdown can wait no longer", async () => {
    const { server } = await serve("--drain-timeout", "1");
    const rest = await begin(server);
    server.signal("SIGTERM");
    const { data, errors } = await rest();
    expect(data.orders[0]).to.deep.equal({ id: "1", note: "Ring", customer: null });
    expect(errors.map(({ extensions }) => extensions.code)).to.include("OPERATION_TIMEOUT");
  });

  it("closes the upstream requests of a client that leaves", async () => {
    const { server } = await serve("--timeout", "0");
    const leaving = new AbortController();
    await begin(server, { signal: leaving.signal });
    leaving.abort();
    await Promise.all(upstream.requests.map(({ closed }) => closed));
  });
});
