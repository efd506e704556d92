import { describeRequest } from "./errors.js";
import { credentialHeaders, describesBody, withoutHeaders } from "./headers.js";
import type { CallSettings, HttpRequest, HttpResponse, Redirect, SendRequest } from "./types.js";
import { escapeHighBytes, isHttp, partsOf, tryUrl } from "./url.js";

const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 20;
/** Any other method is kept, with its body. */
const READ_AFTER_302 = new Set(["POST", "GET", "HEAD"]);

/** A transport does not read the body of such a response. */
export function isRedirect(status: number, headers: Record<string, string>): boolean {
  return status >= 300 && REDIRECT_STATUSES.has(status) && headers.location !== undefined;
}

/** Follows redirects here, because `fetch` would pass a header like `x-api-key` to any origin. */
export function followingRedirects(send: SendRequest): SendRequest {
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

  return (request, settings) => {
    if (settings.write) settings.write.hasBecomeRead = false;
    return send(request, settings).then((response) => {
      return isRedirect(response.status, response.headers)
        ? follow(request, response, settings)
        : response;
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
    const { origin, pathname } = targetOf(request, headers.location!);
    throw new Error(
      `${describeRequest(request)} has moved to ${origin}${pathname} (status 301). ` +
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
  const forOwnOrigin = ["host", ...credentialHeaders(request)];
  const headers =
    url.origin === request.url.origin
      ? request.headers
      : withoutHeaders(request.headers, (name) => forOwnOrigin.includes(name));
  if (!becomesGet(request.method, status)) return { ...request, url, headers };
  return {
    method: "GET",
    url,
    headers: withoutHeaders(headers, describesBody),
    login: request.login,
  };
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
