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
  const encoded = new Response(body as Blob);
  const type = request.headers["content-type"] ?? encoded.headers.get("content-type") ?? BYTES_TYPE;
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
  if (!isFormData(body)) {
    const bytes = await new Response(body as Blob).arrayBuffer();
    return toBase64(new Uint8Array(bytes));
  }
  const parts = [...body].map(async ([name, value]) => {
    return [name, typeof value === "string" ? value : [value.name, await rawBodyAsText(value)]];
  });
  return JSON.stringify(await Promise.all(parts));
}

export function isFormData(body: unknown): body is FormData {
  return hasFields(body) && tagOf(body) === "FormData";
}

export function isSearchParams(body: unknown): body is URLSearchParams {
  return hasFields(body) && tagOf(body) === "URLSearchParams";
}

function tagOf(value: object): unknown {
  return (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
}
