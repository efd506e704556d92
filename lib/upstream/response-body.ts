// From the bytes of a response to the value that they stand for.
import { parseJson } from "../base/json.js";
import { messageOf } from "../base/values.js";
import { toBase64 } from "./base64.js";
import { decode, decodeAsText, decodeLossily, isBinaryType } from "./decode.js";
import { encodingsIn } from "./encodings.js";
import { CharsetError, describeRequest, EncodingError } from "./errors.js";
import { mediaType } from "./headers.js";
import type { CallSettings, HttpRequest, HttpResponse } from "./types.js";
import { parseXml } from "./xml.js";

const JSON_TYPE = /[/+]json$/;
const OPENS_OBJECT_OR_ARRAY = /^\s*[{[]/;

/** Null if it is empty, parsed if it is JSON, and otherwise text or base64. */
export function parseBody(
  request: HttpRequest,
  response: HttpResponse,
  settings?: CallSettings,
): unknown {
  const form = settings?.response;
  if (form === "xml") return readXml(request, response, settings!.xmlLists);
  if (form === "base64") return toBase64(bytesOf(request, response));
  if (form === "text") return textOf(request, response, decodeAsText);
  if (form === "lines") {
    return parseLines(request, textOf(request, response, decodeAsText));
  }
  const declaredJson = form === "json" || JSON_TYPE.test(mediaType(response.headers));
  if (!declaredJson && isBinaryType(response.headers)) return parseBinary(request, response);
  const text = textOf(request, response, form === "json" ? decodeAsText : decode);
  if (text === "") return null;

  if (!declaredJson && !OPENS_OBJECT_OR_ARRAY.test(text)) return text;
  try {
    return parseJson(text);
  } catch (cause) {
    if (!declaredJson) return text;
    if (text.trim() === "") return null;
    throw new Error(`${describeRequest(request)} answered with invalid JSON`, { cause });
  }
}

/** Never text or JSON: what a file holds must not decide the form in which it arrives. */
function parseBinary(request: HttpRequest, response: HttpResponse): unknown {
  const bytes = bytesOf(request, response);
  return bytes.length === 0 ? null : toBase64(bytes);
}

/** Proxies label their error pages wrongly, and that must not hide the status. */
export function parseErrorBody(
  request: HttpRequest,
  response: HttpResponse,
  settings: CallSettings,
): unknown {
  try {
    return parseBody(request, response);
  } catch (error) {
    const isUnreadable = error instanceof EncodingError || error instanceof CharsetError;
    if (!isUnreadable) return textOf(request, response);
    // No `HttpError` follows there, so what we give would pass for the body.
    if (settings.response === "full") throw error;
    if (error instanceof EncodingError) return null;
    return decodeLossily(bytesOf(request, response), response.headers);
  }
}

function readXml(request: HttpRequest, response: HttpResponse, lists: readonly string[]): unknown {
  const text = textOf(request, response, decodeAsText);
  try {
    return parseXml(text, lists);
  } catch (cause) {
    throw new Error(`${describeRequest(request)} answered with ${messageOf(cause)}`, { cause });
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

function textOf(request: HttpRequest, response: HttpResponse, decodeBody = decode): string {
  if (typeof response.body === "string") return response.body;
  const text = decodeBody(bytesOf(request, response), response.headers);
  if (text === undefined) throw new CharsetError(request);
  return text;
}

/** The header that names it. No transport undoes a transfer coding other than `chunked`. */
function encodingLeftOn({ isEncoded, headers }: HttpResponse): string | undefined {
  if (isEncoded) return `content-encoding: ${headers["content-encoding"]}`;
  const transfer = headers["transfer-encoding"];
  if (transfer === undefined || transfer === "chunked") return undefined;
  return encodingsIn(transfer).length > 0 ? `transfer-encoding: ${transfer}` : undefined;
}
