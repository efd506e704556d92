import { toBase64 } from "./base64.js";
import { charset, mediaType } from "./headers.js";

type HeaderFields = Record<string, string>;

const TEXT_TYPE =
  /^text\/|[/+.-](json|ndjson|jsonl|json-seq|xml|yaml|toml|csv|javascript|graphql|sql|urlencoded)$/;
/** Some frameworks put a charset on every type, so on these it says nothing. */
const BINARY_TYPE =
  /^(image|audio|video|font)\/|octet-stream|officedocument|excel|msword|protobuf|msgpack|cbor|pdf|zip/;

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** The body as text, or as base64 if it is binary. Undefined if text is invalid in its charset. */
export function decode(body: Uint8Array, headers: HeaderFields): string | undefined {
  const declared = charset(headers);
  const text = declared === undefined || declared === "utf-8" ? asUtf8(body) : undefined;
  if (text !== undefined) return text;

  if (isBinaryType(headers)) return asUtf8(body) ?? toBase64(body);
  const type = mediaType(headers);
  // Chance puts a byte-order mark before binary data too.
  if (type !== "" && !hasTextType(headers) && !declared) return toBase64(body);
  return decodeAsText(body, headers) ?? (hasTextType(headers) ? undefined : toBase64(body));
}

/** Whatever its type. Undefined if it is invalid in its charset. */
export function decodeAsText(body: Uint8Array, headers: HeaderFields): string | undefined {
  try {
    return decodeText(body, headers, { fatal: true });
  } catch {
    return undefined;
  }
}

/** Replaces each invalid sequence with U+FFFD. */
export function decodeLossily(body: Uint8Array, headers: HeaderFields): string {
  return decodeText(body, headers, { fatal: false });
}

function hasTextType(headers: HeaderFields): boolean {
  return TEXT_TYPE.test(mediaType(headers));
}

/** The text that stands for the body with no loss: it is what `decode` gives, and its UTF-8 is the body. */
export function exactText(body: Uint8Array, headers: HeaderFields): string | undefined {
  if (markedEncoding(body) || (charset(headers) ?? "utf-8") !== "utf-8") return undefined;
  return asUtf8(body);
}

export function isBinaryType(headers: HeaderFields): boolean {
  return !hasTextType(headers) && BINARY_TYPE.test(mediaType(headers));
}

function asUtf8(body: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(body);
  } catch {
    return undefined;
  }
}

/** A byte-order mark outranks the declared charset. */
function decodeText(body: Uint8Array, headers: HeaderFields, options: { fatal: boolean }): string {
  const decoder = new TextDecoder(markedEncoding(body) ?? knownCharset(headers), options);
  // Unless it streams, Node takes windows-1252 for Latin-1, which has no € and no curly quotes.
  return decoder.decode(body, { stream: true }) + decoder.decode();
}

/** As in a browser, a charset that nobody knows counts as none. */
function knownCharset(headers: HeaderFields): string {
  try {
    return new TextDecoder(charset(headers)).encoding;
  } catch {
    return "utf-8";
  }
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return undefined;
}
