import { hasFields } from "../base/values.js";
import type { HttpRequest } from "./types.js";

const BYTES_TYPE = "application/octet-stream";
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

/** `Response` may take another library's form for the text "[object FormData]". */
function nativeForm(form: FormData): FormData {
  const copy = new FormData();
  for (const [name, value] of form) copy.append(name, value);
  return copy;
}

function tagOf(value: object): unknown {
  return (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
}
