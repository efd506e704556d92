import { isCredentialField } from "../../base/credentials.js";
import { hasFields } from "../../base/values.js";
import { fromBase64, toBase64 } from "../base64.js";
import { decodeLossily, exactText } from "../decode.js";
import { withoutCookies, withoutHeaders } from "../headers.js";
import { credentialsIn, inAllSpellings, SHORTEST_IN_RESULTS } from "../request-secrets.js";
import type { CallSettings, HttpRequest, HttpResponse, ResponseHead } from "../types.js";

const FORMAT = 2;
/** The value of each cookie in the joined `set-cookie` headers, and none of its attributes. */
const COOKIE_VALUE = /(?:^|,)\s*[^\s=;,]+="?([^;,"]*)/g;

/** What a store holds. It has nothing of the request. */
export interface Entry extends ResponseHead {
  format: typeof FORMAT;
  /** The body, if it is plain UTF-8. */
  text?: string;
  /** Any other body. */
  base64?: string;
  /** The body's size in bytes. */
  size: number;
  /** By `Date.now()`. */
  storedAt: number;
  /** The lifetime that the headers gave, from `storedAt` on. */
  freshSeconds: number;
  /** Headers other than cookies were left out, so it cannot answer a call that asks for them. */
  lacksHeaders: boolean;
  /** It does not say where to, so its relative links cannot be followed. */
  wasRedirected?: true;
  /** The mark that its URL had when the request set out. Under another, or none, it is outdated. */
  mark?: string;
}

/** Undefined if the body quotes a credential. A header that does so is left out. */
export function toEntry(
  request: HttpRequest,
  response: HttpResponse,
  freshSeconds: number,
): Entry | undefined {
  const { status, size } = response;
  const received = withoutCookies(response.headers);
  const secrets = credentialsOf(request, response);
  if (bodyEchoes(response, secrets)) return undefined;
  const headers = withoutHeaders(
    received,
    (name) => isCredentialField(name) || secrets.some((secret) => received[name]!.includes(secret)),
  );
  const lacksHeaders = Object.keys(headers).length < Object.keys(received).length;
  return {
    format: FORMAT,
    storedAt: Date.now(),
    freshSeconds,
    status,
    headers,
    lacksHeaders,
    ...(response.redirects && { wasRedirected: true }),
    ...storedBody(response),
    size,
  };
}

/** Those of the request, and the cookies that the response sets. */
function credentialsOf(request: HttpRequest, { headers }: HttpResponse): string[] {
  const cookies = [...(headers["set-cookie"] ?? "").matchAll(COOKIE_VALUE)];
  const values = cookies.map(([, value]) => value!);
  return inAllSpellings([...credentialsIn(request), ...values], SHORTEST_IN_RESULTS);
}

function bodyEchoes({ body, headers }: HttpResponse, credentials: string[]): boolean {
  if (credentials.length === 0) return false;
  const text = typeof body === "string" ? body : decodeLossily(body, headers);
  // Some writers of JSON escape signs such as `+` and `=`.
  const unescaped = text.replace(/\\u([\da-f]{4})/gi, (_, hex: string) => {
    return String.fromCharCode(parseInt(hex, 16));
  });
  return credentials.some((credential) => unescaped.includes(credential));
}

function storedBody({ body, headers }: HttpResponse): Pick<Entry, "text" | "base64"> {
  if (typeof body === "string") return { text: body };
  const text = exactText(body, headers);
  return text === undefined ? { base64: toBase64(body) } : { text };
}

/** Undefined if the entry's body is damaged. */
export function toResponse(entry: Entry): HttpResponse | undefined {
  const { status, headers, size } = entry;
  const body = bodyOf(entry);
  return body === undefined ? undefined : { status, headers, body, size };
}

function bodyOf({ text, base64, size }: Entry): HttpResponse["body"] | undefined {
  if (typeof text === "string") return text;
  try {
    const bytes = fromBase64(base64!);
    return bytes.length === size ? bytes : undefined;
  } catch {
    return undefined;
  }
}

export function isEntry(value: unknown): value is Entry {
  return (
    hasFields(value) &&
    value.format === FORMAT &&
    [value.storedAt, value.freshSeconds, value.status, value.size].every(Number.isFinite) &&
    (typeof value.text === "string" || typeof value.base64 === "string") &&
    hasFields(value.headers) &&
    Object.values(value.headers).every((header) => typeof header === "string")
  );
}

/** Each call goes by its own `cache`, whichever call stored the entry. */
export function canAnswer(entry: Entry, { cache, response, paging }: CallSettings): boolean {
  if (response === "full" || paging?.way.kind === "link") {
    if (entry.lacksHeaders || (entry.wasRedirected && entry.headers.link)) return false;
  }
  if (paging?.way.kind === "next" && entry.wasRedirected) return false;
  // Another replica's clock may be ahead of ours.
  const age = Math.max(0, Date.now() - entry.storedAt) / 1000;
  return age < (cache === "auto" ? entry.freshSeconds : cache);
}
