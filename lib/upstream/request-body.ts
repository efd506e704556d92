import { hasFields, type Fields } from "../base/values.js";
import { fromBase64, toBase64 } from "./base64.js";
import { scalarText } from "./parameters.js";
import { group } from "./setting-values.js";
import type { HttpRequest } from "./types.js";

const FILE_KEYS = ["filename", "contentType", "base64"];

export const BYTES_TYPE = "application/octet-stream";
/** By their tags, since a library or another realm may have classes of its own. */
const WEB_BODIES = new Set<unknown>(["ArrayBuffer", "Blob", "File", "FormData", "URLSearchParams"]);

/** Whether the value says itself which bytes it stands for, and so is not to be written as JSON. */
export function isRawBody(body: unknown): body is object {
  if (!hasFields(body)) return false;
  if (typeof body.pipe === "function" || typeof body.getReader === "function") {
    throw new Error("httpCall cannot send a stream as http.body; read it into a Buffer first");
  }
  return ArrayBuffer.isView(body) || WEB_BODIES.has(tagOf(body));
}

/** Reads the body once, so that a retry or a redirect sends the same bytes. */
export async function withRawBody(request: HttpRequest, body: object): Promise<HttpRequest> {
  const isForm = tagOf(body) === "FormData";
  const encoded = new Response(isForm ? nativeForm(body as FormData) : (body as Blob));
  const ownType = encoded.headers.get("content-type") ?? BYTES_TYPE;
  // Only a form's own type names its boundary.
  const type = isForm ? ownType : (request.headers["content-type"] ?? ownType);
  const headers = { ...request.headers, "content-type": type };
  return { ...request, headers, body: new Uint8Array(await encoded.arrayBuffer()) };
}

export function bytesFromBase64(name: string, text: unknown): Uint8Array<ArrayBuffer> {
  try {
    if (typeof text === "string") {
      const standard = text.replace(/-/g, "+").replace(/_/g, "/");
      return new Uint8Array(fromBase64(standard));
    }
  } catch {
    // The same error serves for a value that is no text.
  }
  throw new Error(`httpCall expects ${name} to be base64 text`);
}

/** Equal for equal contents, which a form's own bytes are not, as its boundary is random. */
export async function rawBodyAsText(body: object): Promise<string> {
  if (tagOf(body) !== "FormData") {
    const bytes = await new Response(body as Blob).arrayBuffer();
    return toBase64(new Uint8Array(bytes));
  }
  const parts = [...(body as FormData)].map(async ([name, value]) => {
    return [name, typeof value === "string" ? value : [value.name, await rawBodyAsText(value)]];
  });
  return JSON.stringify(await Promise.all(parts));
}

/** `Response` may take another library's form for the text "[object FormData]". */
function nativeForm(form: FormData): FormData {
  const copy = new FormData();
  for (const [name, value] of form) copy.append(name, value);
  return copy;
}

function tagOf(value: object): unknown {
  return (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
}

/** A part for each field, or for each item of a list. An object that is no file is sent as JSON. */
export function formOf(fields: Fields): FormData {
  const form = new FormData();
  for (const [name, field] of Object.entries(fields)) {
    for (const value of Array.isArray(field) ? field : [field]) {
      if (value === undefined || value === null) continue;
      if (value instanceof Blob) form.append(name, value);
      else if (isRawBody(value)) form.append(name, new Blob([value as ArrayBuffer]));
      else if (hasFields(value) && Object.hasOwn(value, "base64")) addFile(form, name, value);
      else form.append(name, scalarText(value));
    }
  }
  return form;
}

function addFile(form: FormData, name: string, given: Fields): void {
  const { filename, contentType, base64 } = group(name, FILE_KEYS, given);
  // An optional upload that was wired field by field, and not given.
  if ((filename ?? contentType ?? base64) == null) return;
  const type = scalarText(contentType ?? BYTES_TYPE);
  const file = new Blob([bytesFromBase64(`${name}.base64`, base64)], { type });
  // A blob forgets a type that it finds fault with.
  if (file.type === "") {
    throw new Error(`httpCall cannot send the contentType of the file "${name}"`);
  }
  form.append(name, file, scalarText(filename ?? name));
}
