import { GraphiQL, type GraphiQLProps } from "graphiql";
import "graphiql/style.css";
import { getOperationAST, parse } from "graphql";
import { createClient } from "graphql-sse";
import "./leave-editor.js";
import { createElement } from "react";
import { createRoot } from "react-dom/client";

/** The page has the API's own address, whatever prefix a proxy gives it. */
const fetcher: GraphiQLProps["fetcher"] = (params, options) => {
  const headers = new Headers(options?.headers as Record<string, string> | undefined);
  headers.set("content-type", "application/json");
  if (isSubscription(params.query, params.operationName)) {
    // Unlike a WebSocket, an event stream takes all the headers that the user has written.
    const client = createClient({
      url: location.pathname,
      headers: Object.fromEntries(headers),
      fetchFn,
    });
    return client.iterate({ ...params, operationName: params.operationName ?? undefined });
  }
  const body = JSON.stringify(params);
  return fetch(location.pathname, { method: "POST", headers, body }).then((it) => it.json());
};

/** GraphiQL's own parse of the query lags behind the typing. */
function isSubscription(query: string, operationName?: string | null): boolean {
  try {
    return getOperationAST(parse(query), operationName)?.operation === "subscription";
  } catch {
    // The server reports the syntax error.
    return false;
  }
}

/** graphql-sse would try again after a refusal, and never show its reason. */
async function fetchFn(url: string, init: RequestInit): Promise<Response> {
  const response = await fetch(url, init);
  const isEvents = response.headers.get("content-type") === "text/event-stream";
  return isEvents && !response.ok ? new Response(response.body) : response;
}

createRoot(document.getElementById("graphiql")!).render(createElement(GraphiQL, { fetcher }));
