import { createHash } from "node:crypto";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { ApolloGateway, IntrospectAndCompose } from "@apollo/gateway";
import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { expect } from "chai";
import { useGateway } from "../server/fixture.js";
import { BOOKS, LINK } from "../server/subgraph-fixture.js";
import { useScratchFolder } from "../support/cli.js";
import { startServe } from "../support/serve.js";

describe("serve, for Apollo Client", () => {
  const gateway = useGateway("--max-batch", "5");
  const sha256 = (text) => createHash("sha256").update(text).digest("hex");

  /** `sent` gets the method and body of each HTTP request. */
  function connect(Link, persistedOptions) {
    const sent = [];
    const http = new Link({
      uri: gateway.server.url,
      fetch(url, init) {
        sent.push({ method: init.method, body: JSON.parse(init.body ?? "null") });
        return fetch(url, init);
      },
    });
    const link = new PersistedQueryLink({ sha256, ...persistedOptions }).concat(http);
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const ask = async (text) =>
      (await client.query({ query: gql(text), fetchPolicy: "no-cache" })).data;
    return { ask, sent };
  }

  it("takes a query's text once, and then its hash by GET", async () => {
    const { ask, sent } = connect(HttpLink, { useGETForHashedQueries: true });
    expect(await ask("{ hello }")).to.deep.equal({ hello: "héllo" });
    expect(await ask("{ hello }")).to.deep.equal({ hello: "héllo" });
    expect(sent.map(({ method }) => method)).to.deep.equal(["GET", "POST", "GET"]);
  });

  it("takes batches of persisted queries", async () => {
    const { ask, sent } = connect(BatchHttpLink);
    const askAll = () => Promise.all([1, 2, 3].map((n) => ask(`{ double(it: ${n}) }`)));
    const doubles = [{ double: 2 }, { double: 4 }, { double: 6 }];
    expect([await askAll(), await askAll()]).to.deep.equal([doubles, doubles]);
    const textsSent = sent.map(({ body }) => body.map(({ query }) => query !== undefined));
    expect(textsSent).to.deep.equal([false, true, false].map((it) => [it, it, it]));
  });
});

describe("serve, behind Apollo Gateway", () => {
  const folder = useScratchFolder({ shared: true });
  const ids = Array.from({ length: 50 }, (_, n) => String(n + 1));
  const apolloServers = [];
  let books, url;

  async function listen(options) {
    const server = new ApolloServer(options);
    const { url } = await startStandaloneServer(server, { listen: { host: "127.0.0.1", port: 0 } });
    apolloServers.unshift(server);
    return url;
  }

  before(async () => {
    // Otherwise the gateway reports to Apollo, and probes for the cloud that it runs in.
    process.env.APOLLO_TELEMETRY_DISABLED = "true";
    folder.write(BOOKS);
    books = await startServe([".", "--tools", "tools.mjs"], { cwd: folder.path });
    const typeDefs = gql(`${LINK}
      type Query { reviews: [Review] }
      type Review { stars: Int, book: Book }
      type Book @key(fields: "id", resolvable: false) { id: ID! }`);
    const resolvers = { Query: { reviews: () => ids.map((id) => ({ stars: 5, book: { id } })) } };
    const subgraphs = [
      { name: "books", url: books.url },
      {
        name: "reviews",
        url: await listen({ schema: buildSubgraphSchema([{ typeDefs, resolvers }]) }),
      },
    ];
    const supergraphSdl = new IntrospectAndCompose({ subgraphs });
    url = await listen({ gateway: new ApolloGateway({ supergraphSdl }) });
  });
  after(async () => {
    for (const server of apolloServers) await server.stop();
    await books?.stop();
  });

  it("composes with another subgraph, and finds its entities with one batch", async () => {
    const body = JSON.stringify({ query: "{ reviews { stars book { title } } }" });
    const headers = { "content-type": "application/json" };
    const response = await fetch(url, { method: "POST", headers, body });
    const reviews = ids.map((id) => ({ stars: 5, book: { title: `Book ${id}` } }));
    expect(await response.json()).to.deep.equal({ data: { reviews } });
    expect((await books.query("{ batches }")).data.batches).to.deep.equal([ids]);
  });
});
