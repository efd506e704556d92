import { withErrorBody } from "../base/call-handle.js";
import { HttpError } from "./errors.js";
import { readableLinks } from "./links.js";
import { secretsIn } from "./request-secrets.js";
import { isSuccess } from "./response.js";
import type { CallSettings, HttpRequest, ParsedResponse } from "./types.js";

/** What the caller gets for an answer. A status outside 2xx throws, unless the form is `full`. */
export function resultOf(
  answer: ParsedResponse,
  request: HttpRequest,
  { response, notes }: CallSettings,
): unknown {
  const { status, body } = answer;
  if (notes?.http) notes.http.status = status;
  if (isSuccess(answer) && response !== "full") return body;

  // The headers may be those of a cache entry.
  const full = { status, headers: { ...answer.headers }, body };
  if (response !== "full") {
    const findSecrets = (): string[] => secretsIn(answer.request ?? request);
    throw withErrorBody(new HttpError(request, full), { body, findSecrets });
  }
  // It can always be read, but a response that is passed on whole shows it only if there are any.
  const links = readableLinks(answer);
  const enumerable = Object.keys(links).length > 0;
  return Object.defineProperty(full, "links", {
    value: links,
    enumerable,
    writable: true,
    configurable: true,
  });
}
