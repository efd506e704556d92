import CachePolicy from "http-cache-semantics";
import { carriesCredentials } from "../../base/credentials.js";
import type { HttpRequest, HttpResponse } from "../types.js";

/** For how many more seconds the headers let a response be reused without asking again. */
export function freshSeconds(request: HttpRequest, response: HttpResponse): number {
  const { status, headers } = response;
  if (headers.expires === undefined && !/max-?age/i.test(headers["cache-control"] ?? "")) return 0;
  // The key covers every other `Vary`.
  if (response.isDetour || headers.vary?.includes("*")) return 0;

  const policy = new CachePolicy(
    { method: request.method, headers: withLowerCaseDirectives(request.headers) },
    { status, headers: withLowerCaseDirectives(headers) },
    {
      // Credentials are part of the key, so an entry made with them is private to their owner.
      shared: !Object.keys(request.headers).some(carriesCredentials),
      cacheHeuristic: 0,
      immutableMinTimeToLive: 0,
    },
  );
  // Not `timeToLive()`, which adds the time for which a stale response may be served.
  return Math.max(0, Math.min(policy.maxAge(), oldestAccepted(request)) - policy.age());
}

/** The library takes `No-Store` for an unknown directive. */
function withLowerCaseDirectives(headers: Record<string, string>): CachePolicy.Headers {
  return { ...headers, "cache-control": headers["cache-control"]?.toLowerCase() };
}

/** Only a request with the same headers can read the entry, so its wishes apply when storing. */
function oldestAccepted({ headers }: HttpRequest): number {
  const directives = headers["cache-control"] ?? headers.pragma ?? "";
  if (/no-cache/i.test(directives)) return 0;
  return Number(/max-age="?(\d+)/i.exec(directives)?.[1] ?? Infinity);
}
