import { describeRequest } from "./errors.js";
import { credentialHeaders, describesBody, withoutHeaders } from "./headers.js";
import type { CallSettings, HttpRequest, HttpResponse, Redirect, SendRequest } from "./types.js";
import { escapeHighBytes, isHttp, partsOf, tryUrl } from "./url.js";

const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 20;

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
    const redirects: Redirect[] = [];
    while (redirects.length < MAX_REDIRECTS) {
      const { status, headers } = response;
      redirects.push({ request, status, headers });
      request = redirected(request, status, headers.location!);
      response = await send(request, settings);
      if (!isRedirect(response.status, response.headers)) {
        return { ...response, redirects, request };
      }
    }
    throw new Error(`${describeRequest(first)} was redirected more than ${MAX_REDIRECTS} times`);
  }

  return (request, settings) =>
    send(request, settings).then((response) => {
      return isRedirect(response.status, response.headers)
        ? follow(request, response, settings)
        : response;
    });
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
