// Tells a client where to get a token (RFC 9728).
import { isHttpUrl } from "../../base/http.js";
import type { Exchange, Reply } from "../../gateway/http/exchange.js";
import { emptyReply } from "../../gateway/http/replies.js";
import type { Settings } from "../../settings/model.js";
import type { Catalog } from "./catalog.js";

export const MCP_PATH = "/mcp";
export const METADATA_PATH = "/.well-known/oauth-protected-resource";

/** A client chooses it, and it goes into a quoted part of a header. */
const PLAIN_HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

export function metadataReply(exchange: Exchange, settings: Settings, catalog: Catalog): Reply {
  const { method } = exchange;
  if (method !== "GET" && method !== "HEAD") return emptyReply(405, { allow: "GET, HEAD" });
  const scopes = new Set([...catalog.values()].flatMap((tool) => tool.scopes));
  const body = JSON.stringify({
    resource: baseUrlOf(exchange, settings) + MCP_PATH,
    authorization_servers: settings.jwtIssuer,
    bearer_methods_supported: ["header"],
    scopes_supported: scopes.size > 0 ? [...scopes] : undefined,
  });
  const headers = { "content-type": "application/json", "cache-control": "no-store" };
  return { status: 200, headers, body };
}

/** `given` is the challenge that says what is wrong with a token. */
export function challengeFor(exchange: Exchange, settings: Settings, given?: string): string {
  const pointer = `resource_metadata="${baseUrlOf(exchange, settings)}${METADATA_PATH}"`;
  return given ? `${given}, ${pointer}` : `Bearer ${pointer}`;
}

/** What stands before `/mcp` in the client's URL. */
function baseUrlOf(exchange: Exchange, { jwtAudience = [], trustProxy }: Settings): string {
  const { headers, scheme, path } = exchange;
  const forwarded = (name: string): string | undefined =>
    trustProxy ? headers[`x-forwarded-${name}`]?.split(",")[0]!.trim() : undefined;
  const protocol = (forwarded("proto") ?? scheme) === "https" ? "https" : "http";
  const host = forwarded("host") ?? headers.host ?? "";
  const isUsable = PLAIN_HOST.test(host) && URL.canParse(`${protocol}://${host}`);
  const url = new URL(`${protocol}://${isUsable ? host : "localhost"}`);

  // It knows of a prefix that a proxy or a framework has cut off.
  const audiences = jwtAudience.filter((it) => isHttpUrl(it) && it.endsWith(MCP_PATH));
  const audience = audiences.map((it) => new URL(it)).find((it) => it.host === url.host);
  if (audience) return audience.href.slice(0, -MCP_PATH.length);

  url.pathname = path.replace(METADATA_PATH, "").replace(/(?:\/mcp)?\/?$/, "");
  return url.href.replace(/\/$/, "");
}
