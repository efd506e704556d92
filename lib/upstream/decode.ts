import { toBase64 } from "./base64.js";
import { declaredCharset, decodeWith } from "./charsets.js";
import { mediaType, type HeaderFields } from "./headers.js";

const TEXT_TYPE =
  /^text\/|[/+.-](json|ndjson|jsonl|json-seq|xml|yaml|toml|csv|javascript|graphql|sql|urlencoded|mpegurl)$/;
const MEDIA_TYPE = /^(image|audio|video|font)\//;
const BINARY_FORMATS = [
  "octet-stream|pdf|epub|msword|ms-excel|ms-powerpoint|officedocument|opendocument",
  "zip|gzip|bzip2?|xz|zstd|tar|7z|rar|java-archive|package-archive",
  "protobuf|proto|grpc|msgpack|cbor|bson|avro|parquet|arrow|sqlite3",
  "wasm|ogg|mp4|woff2?|ttf|otf|dicom|pkix-cert|pkcs12",
];
const BINARY_SUBTYPE = new RegExp(`[/.+-](${BINARY_FORMATS.join("|")})($|[.+-])`);

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Text, or base64 if a body of unknown type is none. Undefined if text is invalid in its charset. */
export function decode(body: Uint8Array, headers: HeaderFields): string | undefined {
  const declared = declaredCharset(body, headers);
  const text = declared === undefined || declared === "utf-8" ? asUtf8(body) : undefined;
  if (text !== undefined) return text;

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

/** The text that stands for the body with no loss: it is what `decodeAsText` gives, and its UTF-8 is the body. */
export function exactText(body: Uint8Array, headers: HeaderFields): string | undefined {
  if (markedEncoding(body) || (declaredCharset(body, headers) ?? "utf-8") !== "utf-8") {
    return undefined;
  }
  return asUtf8(body);
}

export function isBinaryType(headers: HeaderFields): boolean {
  const type = mediaType(headers);
  return !TEXT_TYPE.test(type) && (MEDIA_TYPE.test(type) || BINARY_SUBTYPE.test(type));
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
  const decoder = new TextDecoder(markedEncoding(body) ?? knownCharset(body, headers), options);
  return decodeWith(decoder, body);
}

/** As in a browser, a charset that nobody knows counts as none. */
function knownCharset(body: Uint8Array, headers: HeaderFields): string {
  try {
    return new TextDecoder(declaredCharset(body, headers)).encoding;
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
