import { parseBody, parseErrorBody } from "./response-body.js";
import type {
  CallSettings,
  Chunks,
  HttpRequest,
  HttpResponse,
  SendAndParse,
  SendRequest,
} from "./types.js";
import { loadXmlParser } from "./xml.js";

/** What `isUsable` parsed, kept for the first reader so that a cache hit is parsed only once. */
const unclaimedBodies = new WeakMap<HttpResponse, unknown>();

export function responseOf(
  status: number,
  headers: Record<string, string>,
  body: Uint8Array,
  isEncoded: boolean,
): HttpResponse {
  return { status, headers, body, size: body.length, isEncoded };
}

/** Whether a transport answers once it has the head, and leaves the body to be read. */
export function isStreamed(status: number, { response }: CallSettings): boolean {
  return response === "events" && isSuccess({ status }) && status !== 204 && status !== 205;
}

export function streamedResponse(
  status: number,
  headers: Record<string, string>,
  stream: Chunks,
): HttpResponse {
  return { status, headers, body: "", size: 0, stream };
}

/** A response may be cached or shared, so each call gets a parse of its own. */
export function parsing(send: SendRequest): SendAndParse {
  return async (request, settings) => {
    // Before the sending, since the cache parses a body to see whether it is worth keeping.
    if (settings.response === "xml") await loadXmlParser();
    const response = await send(request, settings);
    const body = isSuccess(response)
      ? readBody(request, response, settings)
      : parseErrorBody(request, response, settings);
    const { status, headers, size, stream } = response;
    const { url } = response.request ?? request;
    const wasRedirected = response.redirects !== undefined;
    return { status, headers, body, stream, size, url, request, wasRedirected };
  };
}

/** A 200 with broken JSON is a failure too, whether the upstream or a cache store broke it. */
export function isUsable(
  request: HttpRequest,
  response: HttpResponse,
  settings: CallSettings,
): boolean {
  if (!isSuccess(response)) return false;
  try {
    unclaimedBodies.set(response, parseBody(request, response, settings));
    return true;
  } catch {
    return false;
  }
}

/** The body as a value of the caller's own. */
function readBody(request: HttpRequest, response: HttpResponse, settings: CallSettings): unknown {
  const parsed = unclaimedBodies.get(response);
  return unclaimedBodies.delete(response) ? parsed : parseBody(request, response, settings);
}

export function isSuccess({ status }: { status: number }): boolean {
  return status >= 200 && status < 300;
}
