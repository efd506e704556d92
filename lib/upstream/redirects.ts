import { tryUrl } from "../base/http.js";
import { describeRequest, describeUrl } from "./errors.js";
import { describesBody, withoutHeaders } from "./headers.js";
import type { CallSettings, HttpRequest, HttpResponse, Redirect, RequestUrl } from "./types.js";
import { escapeHighBytes, isHttp, partsOf } from "./url.js";
import { UNWATCHED, watch, type SendWatched } from "./watcher.js";

const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 20;
/** Any other method is kept, with its body. */
const READ_AFTER_302 = new Set(["POST", "GET", "HEAD"]);

/** They say what kind of answer is wanted. Any other header may hold a secret, whatever its name. */
const HARMLESS_HEADERS = new Set([
  "accept",
  "accept-encoding",
  "accept-language",
  "cache-control",
  "if-modified-since",
  "if-none-match",
  "if-range",
  "last-event-id",
  "pragma",
  "range",
  "user-agent",
]);

/** Whether one of a request's headers may follow a redirect to another origin. */
export function isHarmless(name: string, { login }: HttpRequest): boolean {
  return HARMLESS_HEADERS.has(name) && name !== login?.header;
}

/** A transport does not read the body of such a response. */
export function isRedirect(status: number, headers: Record<string, string>): boolean {
  return status >= 300 && REDIRECT_STATUSES.has(status) && headers.location !== undefined;
}

/** Follows redirects here, because `fetch` would pass a header like `x-api-key` to any origin. */
export function followingRedirects(send: SendWatched): SendWatched {
  async function follow(
    first: HttpRequest,
    firstResponse: HttpResponse,
    settings: CallSettings,
  ): Promise<HttpResponse> {
    let request = first;
    let response = firstResponse;
    let ofHop = settings;
    const redirects: Redirect[] = [];
    while (redirects.length < MAX_REDIRECTS) {
      const { status, headers } = response;
      redirects.push({ request, status, headers });
      ofHop = settingsAfter(request, response, ofHop);
      request = redirected(request, status, headers.location!);
      response = await send(request, ofHop);
      if (!isRedirect(response.status, response.headers)) {
        return { ...response, redirects, request };
      }
    }
    throw new Error(`${describeRequest(first)} was redirected more than ${MAX_REDIRECTS} times`);
  }

  return (request, settings, watcher = UNWATCHED) => {
    if (settings.write) settings.write.hasBecomeRead = false;
    return send(request, settings, {
      answered: (response) =>
        isRedirect(response.status, response.headers)
          ? watch(follow(request, response, settings), watcher)
          : watcher.answered(response),
      failed: (error) => watcher.failed(error),
    });
  };
}

/** A redirect either passes a write on, or takes it and says where to read the result. */
function settingsAfter(
  request: HttpRequest,
  { status, headers }: HttpResponse,
  settings: CallSettings,
): CallSettings {
  const { write } = settings;
  if (!write) return settings;
  // The GET that would follow looks like success, though nothing was written.
  if (status === 301) {
    const address = describeUrl({ ...request, url: partsOf(targetOf(request, headers.location!)) });
    throw new Error(
      `${describeRequest(request)} has moved to ${address} (status 301). ` +
        "A write does not follow that; call the new address",
    );
  }
  const isTaken = status === 303 || (status === 302 && READ_AFTER_302.has(request.method));
  if (!isTaken) return settings;
  write.mayBeMade = true;
  write.hasBecomeRead = true;
  return { ...settings, write: undefined };
}

function redirected(request: HttpRequest, status: number, location: string): HttpRequest {
  const url = partsOf(targetOf(request, location));
  const next = becomesGet(request.method, status) ? asGet(request) : request;
  if (url.origin === request.url.origin) return { ...next, url };
  if (isUpgradeToHttps(request.url, url)) {
    return { ...next, url, headers: withoutHeaders(next.headers, (name) => name === "host") };
  }
  if (next.body !== undefined && next.body.length > 0) {
    throw new Error(
      `${describeRequest(request)} was redirected to another origin, ${url.origin}, ` +
        "which is not sent the body. If you trust it, call it directly",
    );
  }
  const headers = withoutHeaders(next.headers, (name) => !isHarmless(name, request));
  return { ...next, url, headers, body: undefined, isAnonymous: true };
}

function asGet(request: HttpRequest): HttpRequest {
  const headers = withoutHeaders(request.headers, describesBody);
  return { ...request, method: "GET", headers, body: undefined };
}

function isUpgradeToHttps(from: RequestUrl, to: RequestUrl): boolean {
  const [before, after] = [new URL(from.origin), new URL(to.origin)];
  const isUpgrade = before.protocol === "http:" && after.protocol === "https:";
  return isUpgrade && before.hostname === after.hostname;
}

function becomesGet(method: string, status: number): boolean {
  if (status === 303) return method !== "HEAD";
  return (status === 301 || status === 302) && method === "POST";
}

function targetOf(request: HttpRequest, location: string): URL {
  const url = tryUrl(escapeHighBytes(location), request.url.href);
  if (!url || !isHttp(url)) {
    throw new Error(`${describeRequest(request)} was redirected to something that is no HTTP URL`);
  }
  url.username = "";
  url.password = "";
  return url;
}
