// For each excerpt in the manual: what it takes for granted, and a check of what it made.

const assert = `import assert from "node:assert/strict";`;

const bookBridge = `bridge Query.book {
  with books
  with output as o
  o.title <- books.title ?? "Untitled"
}`;

const readerBridge = `version 1.5

bridge Query.reader {
  with reader
  with output as o
  o.city <- reader.home.city
}`;

/** `options`, for a request whose one tool gives a book without a title. */
const bookRequest = `${assert}
  import { buildTraversalManifest, decodeExecutionTrace, executeBridge, parseBridge } from "bridgeflow";
  const document = parseBridge(${JSON.stringify(bookBridge)});
  const options = { document, operation: "Query.book", tools: { books: async () => ({}) } };`;

/** A schema and its bridge as text, with tools, and `ask` to query a server for the posts. */
const blog = `${assert}
  const port = 0;
  const typeDefs = "type Query { posts: [Post] } type Post { title: String, slug: String }";
  const text = "bridge Query.posts { with feed with output as o o <- feed[] as p { .title <- p.name } }";
  const tools = { feed: async () => [{ name: "First Post" }] };
  const posts = { posts: [{ title: "First Post" }] };
  const ask = async (url, send = fetch) => {
    const headers = { "content-type": "application/json" };
    const body = JSON.stringify({ query: "{ posts { title } }" });
    return (await send(url, { method: "POST", headers, body })).json();
  };`;

const parsedBlog = `${blog}
  import { bridgeTransform, parseBridge } from "bridgeflow";
  import { createSchema } from "graphql-yoga";
  const document = parseBridge(text);
  const base = createSchema({ typeDefs });`;

/** Evaluates to the book that a bridge gets from the tool. */
const bookFrom = (tool, isbn) => `(await executeBridge({
  document: parseBridge("bridge Query.book with find"),
  operation: "Query.book",
  input: { isbn: "${isbn}" },
  tools: { find: ${tool} },
})).data`;

const engine = `${assert}
  import { executeBridge, parseBridge } from "bridgeflow";`;

const onFreePort = `${assert} const process = { env: { PORT: "0" } };`;

const greetsAt = (server, stop) => `try {
  const response = await fetch("http://127.0.0.1:" + ${server}.address().port + "/graphql", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query: '{ hello(name: "Ada") }' }),
  });
  assert.deepEqual(await response.json(), { data: { hello: "Hello, Ada" } });
} finally {
  ${stop}
}`;

export const surroundings = {
  "docs/api.md#partial-success ts": {
    before: `${engine}
      const options = {
        document: parseBridge(\`bridge Query.reader {
          with input as i
          with output as o
          o.loans <- i.loans[] as loan { .title <- loan.title ?? throw "No such book" }
        }\`),
        operation: "Query.reader",
        input: { loans: [{ title: "Odes" }, {}] },
      };`,
  },
  "docs/api.md#errors ts": {
    before: `${engine}
      import { formatBridgeError } from "bridgeflow";
      const document = parseBridge(${JSON.stringify(readerBridge)}, { filename: "readers.bridge" });
      const options = { document, operation: "Query.reader", tools: { reader: () => ({}) } };`,
  },
  "docs/deployment.md#workerd js": {
    before: assert,
    after: `const response = await worker.fetch(new Request("http://127.0.0.1/?name=Ada"));
      assert.deepEqual(await response.json(), { text: "Hello, Ada" });`,
  },
  "docs/serve.md#what-bridges-see js": {
    before: assert,
    after: `assert.deepEqual(context({ headers: {}, env: { API_KEY: "k" } }), {
      language: "en",
      authorization: "Bearer k",
    });`,
  },
  "docs/graphql.md#graphql ts": {
    before: `${blog} import { once } from "node:events";`,
    after: `await once(server, "listening");
      try {
        assert.deepEqual(await ask(\`http://127.0.0.1:\${server.address().port}/graphql\`), { data: posts });
      } finally {
        server.close();
      }`,
  },
  "docs/graphql.md#hand-written-resolvers ts": {
    before: `${parsedBlog}
      import { graphql } from "graphql";
      const slugify = (title) => title.toLowerCase().replace(" ", "-");`,
    after: `const schema = bridgeTransform(createSchema({ typeDefs, resolvers }), document, { tools });
      const { data } = await graphql({ schema, source: "{ posts { slug } }" });
      assert.equal(data.posts[0].slug, "first-post");`,
  },
  "docs/graphql.md#requests ts": {
    before: `${parsedBlog}
      import { ApolloServer } from "@apollo/server";
      import { startStandaloneServer } from "@apollo/server/standalone";`,
    after: `try {
        assert.deepEqual(await ask(url), { data: posts });
      } finally {
        await apollo.stop();
      }`,
  },
  "docs/embedding.md#embedding js": {
    before: `${onFreePort} import { once } from "node:events";`,
    after: `await once(server, "listening");
      ${greetsAt("server", "server.close(); await gateway.close();")}`,
  },
  "docs/embedding.md#fastify js": {
    before: onFreePort,
    after: greetsAt("app.server", "await app.close();"),
  },
  "docs/embedding.md#without-files js": {
    before: assert,
    after: `const response = await gateway.fetch('/graphql?query={hello(name:"Ada")}');
      assert.deepEqual(await response.json(), { data: { hello: "Hello, Ada" } });`,
  },
  "docs/observability.md#traces ts": {
    before: bookRequest,
    after: `assert.deepEqual(
      Object.keys(traces[0]).sort(),
      ["durationMs", "fn", "input", "output", "startedAt", "tool"],
    );`,
  },
  "docs/observability.md#traces-in-graphql ts": {
    before: `${parsedBlog}
      import { useBridgeTracing } from "bridgeflow";
      import { createYoga } from "graphql-yoga";`,
    after: `const { extensions } = await ask("http://127.0.0.1/graphql", yoga.fetch);
      assert.equal(extensions.traces[0].tool, "feed");`,
  },
  "docs/observability.md#branches-taken ts": { before: bookRequest },
  "docs/tools.md#writing-tools ts": {
    before: `${engine}
      const catalogue = { find: (isbn, { signal }) => ({ isbn, aborted: signal.aborted }) };`,
    after: `assert.deepEqual(${bookFrom("findBook", 1)}, { isbn: "1", aborted: false });`,
  },
  "docs/tools.md#batches ts": {
    before: `${engine}
      const catalogue = { findAll: () => new Map([["1", { title: "Odes" }]]) };`,
    after: `assert.deepEqual(${bookFrom("findBooks", 1)}, { title: "Odes" });
      await assert.rejects(async () => ${bookFrom("findBooks", 2)}, /No book 2/);`,
  },
  "docs/tools.md#stopping-work ts": {
    before: `${engine}
      const catalogueLogger = { name: "catalogue" };
      const findBook = (_, { logger, signal }) => ({ logger: logger.name, aborted: signal.aborted });`,
    after: `assert.deepEqual(${bookFrom("loggedFind", 1)}, { logger: "catalogue", aborted: false });`,
  },
};
