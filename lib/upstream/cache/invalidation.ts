// Which entries a write makes stale (RFC 9111, section 4.4).
import { tryUrl } from "../../base/http.js";
import { isWrite } from "../request.js";
import type { HttpRequest, HttpResponse, Redirect } from "../types.js";
import { partsOf } from "../url.js";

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
 * Names the entries that a write outdates together: those of one URL, whatever their headers and
 * bodies. POSTs stand apart, since one that is cached is a search, and leaves other searches alone.
 */
export function scopeOf({ method, url }: Pick<HttpRequest, "method" | "url">): string {
  return `${method === "POST" ? "searches" : "reads"} ${url.href}`;
}

export function scopesOutdatedBy({ url }: HttpRequest, isSearch: boolean): string[] {
  const methods = isSearch ? ["GET"] : ["GET", "POST"];
  return methods.map((method) => scopeOf({ method, url }));
}
