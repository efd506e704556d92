import { hasFields } from "../base/values.js";
import { fromBase64, toBase64 } from "./base64.js";
import type { HttpRequest } from "./types.js";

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
