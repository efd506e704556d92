import { carriesCredentials, isCredentialField } from "../../base/credentials.js";
import { hasFields } from "../../base/values.js";
import { withoutCookies, withoutHeaders } from "../headers.js";
import type { CallSettings, HttpRequest, HttpResponse } from "../types.js";

const FORMAT = 1;
/** Anything shorter would turn up in headers by chance. */
const SHORTEST_SECRET = 6;

/** What a store holds. It has nothing of the request. */
export interface Entry extends Omit<HttpResponse, "isDetour"> {
  format: typeof FORMAT;
  /** By `Date.now()`. */
  storedAt: number;
  /** The lifetime that the headers gave, from `storedAt` on. */
  freshSeconds: number;
  /** Headers other than cookies were left out, so it cannot answer a call that asks for them. */
  lacksHeaders: boolean;
}

export function toEntry(request: HttpRequest, response: HttpResponse, freshSeconds: number): Entry {
  const { status, text, size } = response;
  const received = withoutCookies(response.headers);
  const secrets = secretsOf(request);
  const headers = withoutHeaders(
    received,
    (name) =>
      isCredentialField(name.replace(/^x-/, "")) ||
      secrets.some((secret) => received[name]!.includes(secret)),
  );
  const lacksHeaders = Object.keys(headers).length < Object.keys(received).length;
  return {
    format: FORMAT,
    storedAt: Date.now(),
    freshSeconds,
    status,
    headers,
    lacksHeaders,
    text,
    size,
  };
}

/** The credentials that a response may echo, in a `link` to the next page for instance. */
function secretsOf({ url, headers }: HttpRequest): string[] {
  return [...Object.entries(headers), ...new URLSearchParams(url.search)]
    .filter(([name]) => carriesCredentials(name.toLowerCase()))
    .map(([, value]) => value.replace(/^(basic|bearer) /i, ""))
    .filter((value) => value.length >= SHORTEST_SECRET)
    .flatMap((value) => [value, encodeURIComponent(value)]);
}

export function isEntry(value: unknown): value is Entry {
  return (
    hasFields(value) &&
    value.format === FORMAT &&
    [value.storedAt, value.freshSeconds, value.status, value.size].every(Number.isFinite) &&
    typeof value.text === "string" &&
    hasFields(value.headers) &&
    Object.values(value.headers).every((header) => typeof header === "string")
  );
}

/** Each call goes by its own `cache`, whichever call stored the entry. */
export function canAnswer(entry: Entry, { cache, wantsFullResponse }: CallSettings): boolean {
  if (wantsFullResponse && entry.lacksHeaders) return false;
  // Another replica's clock may be ahead of ours.
  const age = Math.max(0, Date.now() - entry.storedAt) / 1000;
  return age < (cache === "auto" ? entry.freshSeconds : cache);
}
