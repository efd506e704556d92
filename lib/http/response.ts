import { parseJson } from "../base/json.js";
import { toBase64 } from "./base64.js";
import { decode, decodeAsText, decodeLossily } from "./decode.js";
import { describeRequest, EncodingError } from "./errors.js";
import { encodingsIn } from "./encodings.js";
import { mediaType } from "./headers.js";
import type { Ask, CallSettings, HttpRequest, HttpResponse, Send } from "./types.js";

const JSON_TYPE = /[/+]json$/;
const OPENS_OBJECT_OR_ARRAY = /^\s*[{[]/;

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

/** A response may be cached or shared, so each call gets a parse of its own. */
export function parsing(send: Send): Ask {
  return async (request, settings) => {
    const response = await send(request, settings);
    const body = isSuccess(response)
      ? readBody(request, response, settings)
      : readErrorBody(request, response, settings);
    const { status, headers, size } = response;
    return { status, headers, body, size, url: (response.request ?? request).url, request };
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

/** Null if it is empty, parsed if it is JSON, and otherwise text or base64. */
function parseBody(request: HttpRequest, response: HttpResponse, settings: CallSettings): unknown {
  const form = isSuccess(response) ? settings.response : undefined;
  if (form === "base64") return toBase64(bytesOf(request, response));
  if (form === "text") return textOf(request, response, settings, decodeAsText);
  if (form === "lines")
    return parseLines(request, textOf(request, response, settings, decodeAsText));
  const text = textOf(request, response, settings);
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

/** NDJSON. */
function parseLines(request: HttpRequest, text: string): unknown[] {
  return text.split("\n").flatMap((line, index) => {
    try {
      return line.trim() === "" ? [] : [parseJson(line)];
    } catch (cause) {
      const problem = `answered with invalid JSON on line ${index + 1}`;
      throw new Error(`${describeRequest(request)} ${problem}`, { cause });
    }
  });
}

function bytesOf(request: HttpRequest, response: HttpResponse): Uint8Array {
  const { body } = response;
  if (typeof body === "string") return new TextEncoder().encode(body);
  const encoding = body.length > 0 ? encodingLeftOn(response) : undefined;
  if (encoding !== undefined) throw new EncodingError(request, encoding);
  return body;
}

function textOf(
  request: HttpRequest,
  response: HttpResponse,
  { logger }: CallSettings,
  decodeBody = decode,
): string {
  if (typeof response.body === "string") return response.body;
  const { headers } = response;
  const body = bytesOf(request, response);
  const text = decodeBody(body, headers);
  if (text !== undefined) return text;
  const problem = `${describeRequest(request)} answered with text that is invalid in its charset`;
  logger?.warn({}, `${problem}, so some characters were replaced with U+FFFD`);
  return decodeLossily(body, headers);
}

/** The header that names it. No transport undoes a transfer coding other than `chunked`. */
function encodingLeftOn({ isEncoded, headers }: HttpResponse): string | undefined {
  if (isEncoded) return `content-encoding: ${headers["content-encoding"]}`;
  const transfer = headers["transfer-encoding"];
  if (transfer === undefined || transfer === "chunked") return undefined;
  return encodingsIn(transfer).length > 0 ? `transfer-encoding: ${transfer}` : undefined;
}

/** Proxies label their error pages wrongly, and that must not hide the status. */
function readErrorBody(
  request: HttpRequest,
  response: HttpResponse,
  settings: CallSettings,
): unknown {
  try {
    return readBody(request, response, settings);
  } catch (error) {
    if (!(error instanceof EncodingError)) return textOf(request, response, settings);
    // No `HttpError` follows there, so a null would pass for the body.
    if (settings.response === "full") throw error;
    return null;
  }
}

export function isSuccess({ status }: { status: number }): boolean {
  return status >= 200 && status < 300;
}
