import { parseJson } from "../json.js";
import { describeRequest } from "./errors.js";
import { charset, mediaType } from "./headers.js";
import type { HttpRequest, HttpResponse } from "./types.js";

const JSON_TYPE = /[/+]json$/;
const OPENS_OBJECT_OR_ARRAY = /^\s*[{[]/;
const utf8 = new TextDecoder();

/** The body as a value: null if it is empty, parsed if it is JSON, and otherwise text. */
export function readBody(request: HttpRequest, response: HttpResponse): unknown {
  const text = decode(response);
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
export function readErrorBody(request: HttpRequest, response: HttpResponse): unknown {
  try {
    return readBody(request, response);
  } catch {
    return decode(response);
  }
}

function decode({ headers, body }: HttpResponse): string {
  const encoding = markedEncoding(body) ?? charset(headers);
  if (!encoding) return utf8.decode(body);
  try {
    return new TextDecoder(encoding).decode(body);
  } catch {
    // As in a browser, a charset that nobody knows counts as none.
    return utf8.decode(body);
  }
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return undefined;
}
