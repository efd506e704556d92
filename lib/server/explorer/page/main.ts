import { GraphiQL, type GraphiQLProps } from "graphiql";
import "graphiql/style.css";
import { createElement } from "react";
import { createRoot } from "react-dom/client";

/** The page has the API's own address, whatever prefix a proxy gives it. */
const fetcher: GraphiQLProps["fetcher"] = async (params, options) => {
  const headers = new Headers(options?.headers as Record<string, string> | undefined);
  headers.set("content-type", "application/json");
  const body = JSON.stringify(params);
  const response = await fetch(location.pathname, { method: "POST", headers, body });
  return response.json();
};

createRoot(document.getElementById("graphiql")!).render(createElement(GraphiQL, { fetcher }));
