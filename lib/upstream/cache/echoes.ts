// A response may quote the credentials of its request, and those must reach no store.
import { decodeLossily } from "../decode.js";
import { credentialsIn, inAllSpellings, SHORTEST_IN_RESULTS } from "../request-secrets.js";
import type { HttpRequest, HttpResponse } from "../types.js";

/** The value of each cookie in the joined `set-cookie` headers, and none of its attributes. */
const COOKIE_VALUE = /(?:^|,)\s*[^\s=;,]+="?([^;,"]*)/g;

/** Those of the request, and the cookies that the response sets. */
export function credentialsOf(request: HttpRequest, { headers }: HttpResponse): string[] {
  const cookies = [...(headers["set-cookie"] ?? "").matchAll(COOKIE_VALUE)];
  const values = cookies.map(([, value]) => value!);
  return inAllSpellings([...credentialsIn(request), ...values], SHORTEST_IN_RESULTS);
}

export function bodyEchoes({ body, headers }: HttpResponse, credentials: string[]): boolean {
  if (credentials.length === 0) return false;
  const text = typeof body === "string" ? body : decodeLossily(body, headers);
  // Some writers of JSON escape signs such as `+` and `=`.
  const unescaped = text.replace(/\\u([\da-f]{4})/gi, (_, hex: string) => {
    return String.fromCharCode(parseInt(hex, 16));
  });
  return credentials.some((credential) => unescaped.includes(credential));
}
