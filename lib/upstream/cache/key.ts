import { toHex } from "../base64.js";
import { isTraceHeader } from "../tracing.js";
import type { HttpRequest } from "../types.js";

/** SHA-256, in hexadecimal. */
export type Hash = (text: string) => string | Promise<string>;

export async function webHash(text: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return toHex(new Uint8Array(digest));
}

/** The text whose hash is a request's key. */
export function identityOf({ method, url, headers, body, login }: HttpRequest): string {
  const sortedHeaders = Object.entries(headers)
    .filter(([name]) => !isTraceHeader(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([method, url.href, sortedHeaders, body, ...(login ? [login.id] : [])]);
}
