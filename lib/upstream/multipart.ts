// `multipart/form-data` (RFC 7578). `FormData` cannot write it for us: it rewrites the line ends of
// text, and gives a content type only to a part that is a file.
import { hasFields, type Fields } from "../base/values.js";
import { toHex } from "./base64.js";
import { expectSendable } from "./charsets.js";
import { mediaType } from "./headers.js";
import { isNested, scalarText } from "./parameters.js";
import { BYTES_TYPE, bytesFromBase64, isRawBody, withRawBody } from "./request-body.js";
import { group, text } from "./setting-values.js";
import type { HttpRequest } from "./types.js";

const FILE_KEYS = ["filename", "contentType", "base64"];
const PRINTABLE = /^[\x20-\x7e]+$/;
const TAKES_JSON = /json|^text\/plain$/;

interface Part {
  name: string;
  filename?: string;
  type: string | undefined;
  content: string | Blob;
}

/** A part for each field, or for each item of a list. `types` is `http.partTypes`. */
export function withParts(
  request: HttpRequest,
  fields: Iterable<[name: string, value: unknown]>,
  types: Fields,
): Promise<HttpRequest> {
  const parts = [...fields].flatMap(([name, field]) => {
    const asked = Object.hasOwn(types, name) ? types[name] : undefined;
    const type = asked == null ? undefined : text(`http.partTypes.${name}`, asked);
    const values: unknown[] = Array.isArray(field) ? field : [field];
    return values.flatMap((value) => partOf(name, value, type) ?? []);
  });

  // No content can hold a boundary that nobody can guess.
  const boundary = `bridgeflow-${toHex(crypto.getRandomValues(new Uint8Array(16)))}`;
  const pieces = parts.flatMap((part) => [`--${boundary}\r\n`, headOf(part), part.content, "\r\n"]);
  const type = `multipart/form-data; boundary=${boundary}`;
  const headers = { ...request.headers, "content-type": type };
  return withRawBody({ ...request, headers }, new Blob([...pieces, `--${boundary}--\r\n`]));
}

function partOf(name: string, value: unknown, type: string | undefined): Part | undefined {
  if (value === undefined || value === null) return undefined;
  if (isRawBody(value)) {
    const { name: filename = "blob", type: ownType } = value as Partial<File>;
    const content = new Blob([value as Blob]);
    return { name, filename, type: ownType || (type ?? BYTES_TYPE), content };
  }
  if (hasFields(value) && Object.hasOwn(value, "base64")) return fileOf(name, value, type);

  const isJson = Array.isArray(value) || isNested(value);
  const content = scalarText(value);
  if (type === undefined) return { name, type: isJson ? "application/json" : undefined, content };
  const headers = { "content-type": type };
  if (isJson && !TAKES_JSON.test(mediaType(headers))) {
    throw new Error(`httpCall cannot write the part "${name}" as ${type}. Give it as text`);
  }
  expectSendable(content, headers, `the part "${name}"`);
  return { name, type, content };
}

function fileOf(name: string, given: Fields, type: string | undefined): Part | undefined {
  const { filename, contentType, base64 } = group(name, FILE_KEYS, given);
  // An optional upload that was wired field by field, and not given.
  if ((filename ?? contentType ?? base64) == null) return undefined;
  return {
    name,
    filename: scalarText(filename ?? name),
    type: scalarText(contentType ?? type ?? BYTES_TYPE),
    content: new Blob([bytesFromBase64(`${name}.base64`, base64)]),
  };
}

function headOf({ name, filename, type }: Part): string {
  let head = `Content-Disposition: form-data; name=${quoted(name)}`;
  if (filename !== undefined) head += `; filename=${quoted(filename)}`;
  if (type === undefined) return `${head}\r\n\r\n`;
  if (!PRINTABLE.test(type)) {
    const kind = filename === undefined ? "part" : "file";
    throw new Error(`httpCall cannot send the contentType of the ${kind} "${name}"`);
  }
  return `${head}\r\nContent-Type: ${type}\r\n\r\n`;
}

/** As a browser does it. */
function quoted(name: string): string {
  return `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;
}
