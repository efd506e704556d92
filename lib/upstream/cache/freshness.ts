// http-cache-semantics says what may be stored, and which lifetime counts. It reads headers too
// generously and knows only `Age`, so it gets them checked, and the age is worked out here.
import CachePolicy from "http-cache-semantics";
import { credentialHeaders } from "../headers.js";
import { parseHttpDate } from "../http-date.js";
import type { HttpRequest, HttpResponse, ResponseHead } from "../types.js";

/** `Date` is cut to whole seconds, so a response may be this much younger than it says. */
const DATE_PRECISION_MS = 1000;

/** A comma inside quotes does not end a directive. */
const DIRECTIVE = /([^\s,=]+)(?:\s*=\s*("(?:[^"\\]|\\.)*"|[^,]*))?/g;
const IN_SECONDS = new Set(["max-age", "s-maxage", "min-fresh"]);
/** RFC 9111 lets this stand for any larger number. */
const MOST_SECONDS = 2 ** 31;

/** By lower-case name. The fields that `private` or `no-cache` lists are left out, so it covers all. */
type Directives = Map<string, number | true>;

/** For how many more seconds the headers let a response be reused without asking again. */
export function freshSeconds(request: HttpRequest, response: HttpResponse, sentAt: number): number {
  if (!namesLifetime(response) || response.hidesRedirects) return 0;
  // The entry stands for every redirect on the way too.
  const heads = [response, ...(response.redirects ?? [])];
  const left = heads.map((head) => usableSeconds(request, head) - ageOf(head, sentAt));
  return Math.max(0, Math.min(...left));
}

function namesLifetime({ headers }: ResponseHead): boolean {
  return headers.expires !== undefined || /max-?age/i.test(headers["cache-control"] ?? "");
}

/** Only a request with the same headers can read the entry, so its wishes apply when storing. */
function usableSeconds(request: HttpRequest, head: ResponseHead): number {
  const wishes = parseDirectives(request.headers["cache-control"] ?? request.headers.pragma);
  if (wishes.has("no-cache") || wishes.has("no-store")) return 0;
  const lifetime = lifetimeOf(request, head) - Number(wishes.get("min-fresh") ?? 0);
  return Math.min(lifetime, Number(wishes.get("max-age") ?? Infinity));
}

function lifetimeOf(request: HttpRequest, head: ResponseHead): number {
  // The key covers every other `Vary`.
  if (/\*|traceparent|tracestate/i.test(head.headers.vary ?? "")) return 0;
  const policy = new CachePolicy(
    { method: request.method, headers: {} },
    { status: head.status, headers: checkedHeaders(head) },
    {
      // Credentials are part of the key, so an entry made with them is private to their owner.
      shared: credentialHeaders(request).length === 0,
      cacheHeuristic: 0,
      immutableMinTimeToLive: 0,
    },
  );
  // Not `timeToLive()`, which adds the time for which a stale response may be served.
  return policy.maxAge();
}

function checkedHeaders(head: ResponseHead): CachePolicy.Headers {
  const { status, headers } = head;
  const directives = parseDirectives(headers["cache-control"]);
  if (directives.size === 0 && parseDirectives(headers.pragma).has("no-cache")) {
    directives.set("no-cache", true);
  }
  const isPermanent = status === 301 || status === 308;
  if (isPermanent && !namesLifetime(head)) directives.set("max-age", MOST_SECONDS);
  return {
    "cache-control": formatDirectives(directives),
    "set-cookie": headers["set-cookie"],
    date: new Date(parseHttpDate(headers.date) ?? Date.now()).toISOString(),
    // An invalid one means "already expired".
    expires: new Date(parseHttpDate(headers.expires) ?? 0).toISOString(),
  };
}

/** In seconds, by RFC 9111, section 4.2.3. Of several `Age` values the first counts. */
function ageOf({ headers }: ResponseHead, sentAt: number): number {
  const now = Date.now();
  const apparentMs = now - (parseHttpDate(headers.date) ?? now) - DATE_PRECISION_MS;
  const stated = parseSeconds(headers.age?.split(",")[0]) ?? 0;
  return Math.max(0, apparentMs / 1000, stated + (now - sentAt) / 1000);
}

/** Reads `Cache-Control`. Seconds that are invalid, or that conflict, count as 0. */
function parseDirectives(header = ""): Directives {
  const directives: Directives = new Map();
  for (const match of header.toLowerCase().matchAll(DIRECTIVE)) {
    const name = match[1]!;
    const argument = match[2]?.replace(/^"(.*)"$/, "$1");
    const value = IN_SECONDS.has(name) ? (parseSeconds(argument) ?? 0) : true;
    const conflicts = directives.has(name) && directives.get(name) !== value;
    directives.set(name, conflicts ? 0 : value);
  }
  return directives;
}

function formatDirectives(directives: Directives): string | undefined {
  const parts = [...directives].map(([name, value]) =>
    value === true ? name : `${name}=${value}`,
  );
  return parts.length > 0 ? parts.join(", ") : undefined;
}

function parseSeconds(text = ""): number | undefined {
  return /^\d+$/.test(text.trim()) ? Math.min(Number(text), MOST_SECONDS) : undefined;
}
