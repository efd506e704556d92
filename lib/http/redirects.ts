import { carriesCredentials } from "../base/credentials.js";
import { describeRequest } from "./errors.js";
import { describesBody, withoutHeaders } from "./headers.js";
import type { HttpRequest, Transport } from "./types.js";

const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 20;

/** Follows redirects here, because `fetch` would pass a header like `x-api-key` to any origin. */
export function followingRedirects(transport: Transport): Transport {
  return async (first, signal) => {
    let request = first;
    let isDetour = false;
    for (let followed = 0; followed <= MAX_REDIRECTS; followed++) {
      const response = await transport(request, signal);
      const { location } = response.headers;
      if (!REDIRECT_STATUSES.has(response.status) || location === undefined) {
        return isDetour ? { ...response, isDetour } : response;
      }
      response.discard();
      isDetour ||= response.status !== 301 && response.status !== 308;
      request = redirected(request, response.status, location);
    }
    throw new Error(`${describeRequest(first)} was redirected more than ${MAX_REDIRECTS} times`);
  };
}

function redirected(request: HttpRequest, status: number, location: string): HttpRequest {
  const url = targetOf(request, location);
  const headers =
    url.origin === request.url.origin
      ? request.headers
      : withoutHeaders(request.headers, (name) => name === "host" || carriesCredentials(name));
  if (!becomesGet(request.method, status)) return { ...request, url, headers };
  return { method: "GET", url, headers: withoutHeaders(headers, describesBody) };
}

function becomesGet(method: string, status: number): boolean {
  if (status === 303) return method !== "HEAD";
  return (status === 301 || status === 302) && method === "POST";
}

function targetOf(request: HttpRequest, location: string): URL {
  // Header text has one character for each byte, and servers do send UTF-8 unescaped.
  const text = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const url = URL.canParse(text, request.url.href) ? new URL(text, request.url) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new Error(`${describeRequest(request)} was redirected to something that is no HTTP URL`);
  }
  url.username = "";
  url.password = "";
  return url;
}
