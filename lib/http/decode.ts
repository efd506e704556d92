import { charset } from "./headers.js";

const utf8 = new TextDecoder();

/** The body as text. A byte-order mark outranks the declared charset. */
export function decode(body: Uint8Array, headers: Record<string, string>): string {
  const encoding = markedEncoding(body) ?? charset(headers);
  if (!encoding || encoding === "utf-8") return utf8.decode(body);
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
