import { parseJson } from "../base/json.js";
import { decode } from "./decode.js";
import { describeRequest } from "./errors.js";
import { mediaType } from "./headers.js";
import type { Ask, HttpRequest, HttpResponse, Send } from "./types.js";

const JSON_TYPE = /[/+]json$/;
const OPENS_OBJECT_OR_ARRAY = /^\s*[{[]/;

/** What `isUsable` parsed, kept for the first reader so that a cache hit is parsed only once. */
const unclaimedBodies = new WeakMap<HttpResponse, unknown>();

export function responseOf(
  status: number,
  headers: Record<string, string>,
  body: Uint8Array,
): HttpResponse {
  return { status, headers, text: decode(body, headers), size: body.length, isDetour: false };
}

/** A response may be cached or shared, so each call gets a parse of its own. */
export function parsing(send: Send): Ask {
  return async (request, settings) => {
    const response = await send(request, settings);
    const body = isSuccess(response)
      ? readBody(request, response)
      : readErrorBody(request, response);
    return { status: response.status, headers: response.headers, body };
  };
}

/** A 200 with broken JSON is a failure too, whether the upstream or a cache store broke it. */
export function isUsable(request: HttpRequest, response: HttpResponse): boolean {
  if (!isSuccess(response)) return false;
  try {
    unclaimedBodies.set(response, parseBody(request, response));
    return true;
  } catch {
    return false;
  }
}

/** The body as a value of the caller's own. */
function readBody(request: HttpRequest, response: HttpResponse): unknown {
  const parsed = unclaimedBodies.get(response);
  return unclaimedBodies.delete(response) ? parsed : parseBody(request, response);
}

/** Null if it is empty, parsed if it is JSON, and otherwise text. */
function parseBody(request: HttpRequest, response: HttpResponse): unknown {
  const { text } = response;
  if (text === "") return null;

  const declaredJson = JSON_TYPE.test(mediaType(response.headers));
  if (!declaredJson && !OPENS_OBJECT_OR_ARRAY.test(text)) return text;
  try {
    return parseJson(text);
  } catch (cause) {
    if (!declaredJson) return text;
    if (text.trim() === "") return null;
    throw new Error(`${describeRequest(request)} answered with invalid JSON`, { cause });
  }
}

/** Proxies label their error pages wrongly, and that must not hide the status. */
function readErrorBody(request: HttpRequest, response: HttpResponse): unknown {
  try {
    return readBody(request, response);
  } catch {
    return response.text;
  }
}

export function isSuccess({ status }: { status: number }): boolean {
  return status >= 200 && status < 300;
}
