import { once } from "node:events";
import { createServer } from "node:http";
import { ApolloServer } from "@apollo/server";
import { ApolloServerPluginInlineTraceDisabled } from "@apollo/server/plugin/disabled";
import { startStandaloneServer } from "@apollo/server/standalone";
import { createYoga } from "graphql-yoga";
import { getBridgeTraces, useBridgeTracing } from "../../lib/index.js";

/** `post` sends a query, and resolves to the response's `status`, `text` and JSON fields. */
function clientOf(url, close) {
  async function post(query, { variables, headers, signal } = {}) {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body: JSON.stringify({ query, variables }),
      signal,
    });
    const text = await response.text();
    return { status: response.status, text, ...JSON.parse(text) };
  }
  return { post, close };
}

// Both servers listen on loopback, put the `token` header in the context, and answer with traces.

export async function startYoga(schema, { plugins = [] } = {}) {
  const yoga = createYoga({
    schema,
    logging: false,
    plugins: [useBridgeTracing(), ...plugins],
    context: ({ request }) => ({ token: request.headers.get("token") }),
  });
  const server = createServer(yoga);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return clientOf(`http://127.0.0.1:${server.address().port}/graphql`, () => {
    server.close();
    server.closeAllConnections();
  });
}

const apolloTraces = {
  requestDidStart: async () => ({
    async willSendResponse({ response, contextValue }) {
      response.body.singleResult.extensions = { traces: getBridgeTraces(contextValue) };
    },
  }),
};

async function apolloContext({ req, res }) {
  const controller = new AbortController();
  res.on("close", () => res.writableEnded || controller.abort());
  return { token: req.headers.token, signal: controller.signal };
}

export async function startApollo(schema, { context = apolloContext } = {}) {
  const server = new ApolloServer({
    schema,
    plugins: [apolloTraces, ApolloServerPluginInlineTraceDisabled()],
    includeStacktraceInErrorResponses: true,
    stopOnTerminationSignals: false,
  });
  const listen = { host: "127.0.0.1", port: 0 };
  const { url } = await startStandaloneServer(server, { listen, context });
  return clientOf(url, () => server.stop());
}
