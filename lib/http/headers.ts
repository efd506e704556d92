import type { Fields } from "../base/values.js";
import { scalarText } from "./parameters.js";

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const UNSENDABLE = /[^\t\x20-\x7e\x80-\xff]/;

/** Lower-cases the names. Of two that differ only in case the later wins, even if it is null. */
export function buildHeaders(fields: Fields): Record<string, string> {
  const headers = new Map<string, string>();
  for (const [name, value] of Object.entries(fields)) {
    if (value == null) headers.delete(name.toLowerCase());
    else headers.set(name.toLowerCase(), headerText(name, value));
  }
  return Object.fromEntries(headers);
}

/** Errors leave the value out, since it may be a credential. */
function headerText(name: string, value: unknown): string {
  if (!TOKEN.test(name)) throw new Error(`${JSON.stringify(name)} is not a valid header name`);
  const text = Array.isArray(value) ? value.map(scalarText).join(", ") : scalarText(value);
  if (/[\r\n]/.test(text)) throw new Error(`The header "${name}" holds a line break`);
  if (UNSENDABLE.test(text)) {
    throw new Error(`The header "${name}" holds a character that is not printable Latin-1`);
  }
  return text;
}

/** The content type without its parameters, such as `application/json`. */
export function mediaType(headers: Record<string, string>): string {
  const [type = ""] = (headers["content-type"] ?? "").split(";");
  return type.trim().toLowerCase();
}

export function charset(headers: Record<string, string>): string | undefined {
  return /;\s*charset="?([^\s";]+)/i.exec(headers["content-type"] ?? "")?.[1];
}

export function describesBody(name: string): boolean {
  return name.startsWith("content-") || name === "digest";
}

export function withoutHeaders(
  headers: Record<string, string>,
  isUnwanted: (name: string) => boolean,
): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isUnwanted(name)));
}
