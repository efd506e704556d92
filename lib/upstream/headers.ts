import { isCredentialName } from "../base/credentials.js";
import { setField, type Fields } from "../base/values.js";
import { scalarText } from "./parameters.js";
import type { HttpRequest } from "./types.js";

/** By their names in lower case. */
export type HeaderFields = Record<string, string>;

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const UNSENDABLE = /[^\t\x20-\x7e\x80-\xff]/;

/**
 * These describe one connection or how one message is framed, so only the transport may set them.
 * The names that `connection` lists stay, or a client could strip a header that a bridge has added.
 */
const TRANSPORT_HEADERS = new Set([
  "connection",
  "content-length",
  "expect",
  "http2-settings",
  "keep-alive",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** Lower-cases the names. Of two that differ only in case the later wins, even if it is null. */
export function buildHeaders(fields: Fields): HeaderFields {
  const headers: HeaderFields = {};
  for (const name of Object.keys(fields)) {
    const value = fields[name];
    const lowerName = name.toLowerCase();
    if (value == null) {
      delete headers[lowerName];
    } else if (!TRANSPORT_HEADERS.has(lowerName)) {
      setField(headers, lowerName, headerText(name, value));
    }
  }
  return headers;
}

export function isSendableName(lowerName: string): boolean {
  return TOKEN.test(lowerName) && !TRANSPORT_HEADERS.has(lowerName);
}

/** Errors leave the value out, since it may be a credential. */
export function headerText(name: string, value: unknown): string {
  if (!TOKEN.test(name)) throw new Error(`${JSON.stringify(name)} is not a valid header name`);
  const text = Array.isArray(value) ? value.map(scalarText).join(", ") : scalarText(value);
  if (!UNSENDABLE.test(text)) return text;
  const culprit = /[\r\n]/.test(text)
    ? "a line break"
    : "a character that is not printable Latin-1";
  throw new Error(`The header "${name}" holds ${culprit}`);
}

/** The content type without its parameters, such as `application/json`. */
export function mediaType(headers: HeaderFields): string {
  const type = headers["content-type"] ?? "";
  const end = type.indexOf(";");
  return (end < 0 ? type : type.slice(0, end)).trim().toLowerCase();
}

export function charset(headers: HeaderFields): string | undefined {
  return /;\s*charset="?([^\s";]+)/i.exec(headers["content-type"] ?? "")?.[1]?.toLowerCase();
}

export function describesBody(name: string): boolean {
  return name.startsWith("content-") || name === "digest";
}

export function withoutHeaders(
  headers: HeaderFields,
  isUnwanted: (name: string) => boolean,
): HeaderFields {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isUnwanted(name)));
}

/** A cookie is meant for the one caller whose request was sent. */
export function withoutCookies(headers: HeaderFields): HeaderFields {
  if (headers["set-cookie"] === undefined && headers["set-cookie2"] === undefined) return headers;
  return withoutHeaders(headers, (name) => name.startsWith("set-cookie"));
}

/** A login's header is a credential whatever its name. */
export function credentialHeaders({ headers, login }: HttpRequest): string[] {
  return Object.keys(headers).filter((name) => isCredentialName(name) || name === login?.header);
}
