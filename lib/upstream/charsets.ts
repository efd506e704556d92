// Which charset a body says that it is in, and whether text that we send really is.
import { charset, mediaType, type HeaderFields } from "./headers.js";

const XML_ENCODING = /^\uFEFF?<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/;
const DECLARATION_BYTES = 256;
const OPENING_BRACKET = 0x3c;
const QUESTION_MARK = 0x3f;

/** That of the content type outranks that of an XML declaration (RFC 7303, section 3.2). */
export function declaredCharset(body: Uint8Array, headers: HeaderFields): string | undefined {
  return charset(headers) ?? xmlEncoding(body);
}

/** As in appendix F of XML 1.0. */
function xmlEncoding(body: Uint8Array): string | undefined {
  if (body[0] === 0 && body[1] === OPENING_BRACKET && body[3] === QUESTION_MARK) return "utf-16be";
  if (body[0] !== OPENING_BRACKET) return undefined;
  if (body[1] === 0 && body[2] === QUESTION_MARK) return "utf-16le";
  const start = String.fromCharCode(...body.subarray(0, DECLARATION_BYTES));
  const label = XML_ENCODING.exec(start)?.[1]?.toLowerCase();
  // A declaration that could be read a byte at a time is not in UTF-16, whatever it says.
  return label && /^(utf-?16|ucs-2|unicode)/.test(label) ? undefined : label;
}

export function decodeWith(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array): string {
  // Unless it streams, Node takes windows-1252 for Latin-1, which has no € and no curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Text goes out in UTF-8, which is right under another charset only if the bytes are the same. */
export function expectSendable(text: string, headers: HeaderFields, what = "the body"): void {
  const isXml = mediaType(headers).endsWith("xml");
  const label = charset(headers) ?? (isXml ? XML_ENCODING.exec(text)?.[1] : undefined);
  if (label === undefined || text === "" || readsTheSameIn(label, text)) return;
  throw new Error(
    `httpCall writes text in UTF-8, but ${what} declares the charset ${label}. ` +
      "Declare UTF-8, or give the bytes as base64",
  );
}

function readsTheSameIn(label: string, text: string): boolean {
  if (/^utf-?8$/i.test(label)) return true;
  try {
    return decodeWith(new TextDecoder(label), new TextEncoder().encode(text)) === text;
  } catch {
    // Of a charset that we do not know, we cannot tell.
    return false;
  }
}
