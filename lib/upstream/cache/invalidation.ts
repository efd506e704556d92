// Which entries a write makes stale (RFC 9111, section 4.4).
import { LRUCache } from "lru-cache";
import type { HttpRequest, HttpResponse, Redirect } from "../types.js";
import { partsOf, tryUrl } from "../url.js";

const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS", "TRACE", "QUERY"]);
const MAX_KEYS = 10_000;
const MAX_KEYS_PER_URL = 1_000;

export function isWrite(method: string): boolean {
  return !SAFE_METHODS.has(method);
}

/** The write, once for each URL that it may have changed. */
export function changedBy(first: HttpRequest, response: HttpResponse): HttpRequest[] {
  const { status, headers, redirects = [], request = first } = response;
  const accepted = [...redirects, { request, status, headers }].filter(
    (exchange) => isWrite(exchange.request.method) && exchange.status < 400,
  );
  return accepted.flatMap((exchange) => [exchange.request, ...namedBy(exchange)]);
}

/** An upstream may not drop the entries of another origin. */
function namedBy({ request, headers }: Redirect): HttpRequest[] {
  const { href, origin } = request.url;
  return [headers.location, headers["content-location"]].flatMap((text) => {
    const url = text === undefined ? undefined : tryUrl(text, href);
    return url?.origin === origin ? [{ ...request, url: partsOf(url) }] : [];
  });
}

/**
 * The keys of cached calls other than GET and HEAD. They depend on a body, so no write can work
 * them out, and they are kept by URL.
 *
 *     POST /a { q: 1 }, cached     adds its key
 *     POST /a { q: 2 }, cached     adds its key, and spares the first
 *     PUT /a                       takes both
 */
export class BodyKeys {
  /** By URL, then the method by key. */
  private readonly byUrl = new LRUCache<string, Map<string, string>>({
    maxSize: MAX_KEYS,
    sizeCalculation: (methods) => methods.size,
  });

  add({ url, method }: HttpRequest, key: string): void {
    const methods = this.byUrl.get(url.href) ?? new Map<string, string>();
    methods.delete(key);
    methods.set(key, method);
    if (methods.size > MAX_KEYS_PER_URL) methods.delete(methods.keys().next().value!);
    this.keep(url.href, methods);
  }

  /** Forgets and gives the keys that a write makes stale. It has a key if it is cached itself. */
  takeStale(write: HttpRequest, ownKey: string | undefined): string[] {
    const methods = this.byUrl.get(write.url.href);
    if (!methods) return [];
    // A POST that is cached is a search, and leaves the other searches as they are.
    const spared = ownKey !== undefined && write.method === "POST" ? "POST" : undefined;
    const stale = [...methods.keys()].filter(
      (key) => key !== ownKey && methods.get(key) !== spared,
    );
    for (const key of stale) methods.delete(key);
    this.keep(write.url.href, methods);
    return stale;
  }

  /** Set anew, since only then is its size counted again. */
  private keep(href: string, methods: Map<string, string>): void {
    this.byUrl.delete(href);
    if (methods.size > 0) this.byUrl.set(href, methods);
  }
}
