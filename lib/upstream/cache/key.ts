import { describesBody, withoutHeaders } from "../headers.js";
import { isTraceHeader } from "../tracing.js";
import type { HttpRequest } from "../types.js";

/** SHA-256, in hexadecimal. */
export type Hash = (text: string) => string | Promise<string>;

const WRITE_ONLY_HEADERS = new Set(["idempotency-key", "if-match", "if-unmodified-since"]);

export async function webHash(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The text whose hash is a request's key. */
export function identityOf({ method, url, headers, body, login }: HttpRequest): string {
  const sortedHeaders = Object.entries(headers)
    .filter(([name]) => !isTraceHeader(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([method, url.href, sortedHeaders, body, ...(login ? [login.id] : [])]);
}

/** The GETs and HEADs with a write's own headers. A tool block often gives its GETs a content type too. */
export function identitiesStaleAfter({ url, headers, login }: HttpRequest): string[] {
  const bare = withoutHeaders(
    headers,
    (name) => describesBody(name) || WRITE_ONLY_HEADERS.has(name),
  );
  const variants = [
    headers,
    bare,
    { ...bare, "content-type": "application/json" },
    withoutHeaders(headers, describesBody),
    withoutHeaders(headers, (name) => WRITE_ONLY_HEADERS.has(name)),
  ];
  const identities = ["GET", "HEAD"].flatMap((method) =>
    variants.map((each) => identityOf({ method, url, headers: each, login })),
  );
  return [...new Set(identities)];
}
