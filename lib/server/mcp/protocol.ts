// Lists and calls tools. A transport says how an operation reaches the gateway.
import { createRequire } from "node:module";
import { ProtocolError, ProtocolErrorCode, Server } from "@modelcontextprotocol/server";
import type { CallToolResult, Tool } from "@modelcontextprotocol/server";
import { parseJson } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import type { Fields } from "../../base/values.js";
import { mayBeRounded } from "../../gateway/queries/long-integers.js";
import type { Catalog } from "./catalog.js";

/** Gives the JSON of a GraphQL response. The signal is that of the protocol's own cancellation. */
export type RunOperation = (
  params: { query: string; variables: Fields },
  signal: AbortSignal,
) => Promise<string>;

const { version } = createRequire(import.meta.url)("../../../package.json") as { version: string };

/** Not an `McpServer`, which would compile the schemas for each request, to check what GraphQL does. */
export function serverOf(catalog: Catalog, run: RunOperation): Server {
  const server = new Server({ name: "bridgeflow", version }, { capabilities: { tools: {} } });
  server.setRequestHandler("tools/list", () => ({
    tools: [...catalog.values()].map(({ listed }) => listed),
  }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
    const { name, arguments: variables = {} } = params;
    const tool = catalog.get(name);
    if (!tool) throw new ProtocolError(ProtocolErrorCode.InvalidParams, `Unknown tool: ${name}`);
    const mistake = describeUnknownArgument(variables, tool.listed);
    if (mistake) return resultOf(responseWithError(mistake));
    return resultOf(await run({ query: tool.query, variables }, mcpReq.signal));
  });
  return server;
}

export function responseWithError(message: string): string {
  return JSON.stringify({ errors: [{ message, extensions: { code: "BAD_REQUEST" } }] });
}

/** GraphQL would ignore it, and an agent would take the unfiltered answer for a filtered one. */
function describeUnknownArgument(given: Fields, { name, inputSchema }: Tool): string | undefined {
  const known = Object.keys(inputSchema.properties ?? {});
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown === undefined) return undefined;
  return `${name} has no argument "${unknown}". ${didYouMean(unknown, known) ?? ""}`.trimEnd();
}

function resultOf(json: string): CallToolResult {
  let response = JSON.parse(json) as Fields;
  if (mayBeRounded(response)) response = withAllDigits(response, parseJson(json)) as Fields;
  return {
    content: [{ type: "text", text: json }],
    structuredContent: response,
    isError: response.errors !== undefined,
  };
}

/** An integer that a number would print with other digits becomes text. A large Float does not. */
function withAllDigits(value: unknown, unrounded: unknown): unknown {
  if (typeof value === "number") return String(value) === String(unrounded) ? value : unrounded;
  if (typeof value !== "object" || value === null) return value;
  for (const [key, item] of Object.entries(value)) {
    (value as Fields)[key] = withAllDigits(item, (unrounded as Fields)[key]);
  }
  return value;
}
