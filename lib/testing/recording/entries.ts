// The requests of a run, as a test file lists them.
import { isDeepStrictEqual } from "node:util";
import { mediaType } from "../../upstream/headers.js";
import { credentialsInBody } from "../../upstream/request-secrets.js";
import type { HttpRequest } from "../../upstream/types.js";
import type { Entry } from "../files/model.js";
import type { Exchange } from "../running/outcome.js";
import type { RepeatedExchange } from "../running/repeated.js";
import { ANY, bodyOf } from "../running/request-lines.js";
import { shortened } from "./real-answers.js";
import type { Replacer } from "./replacer.js";

/**
 * Takes two runs of one test. What differs between them, such as a random id, is left open.
 * So is a secret that is still there, since it came from neither a variable nor an answer.
 */
export function entriesOf(
  exchanges: RepeatedExchange<Exchange>[],
  again: RepeatedExchange<Exchange>[],
  hider: Replacer,
): Entry[] {
  const hasOrigins = new Set(exchanges.map(({ request }) => request.url.origin)).size > 1;
  const twins = new Map(again.map(({ earlier, request }) => [earlier, request]));
  const isKept = (part: unknown, ofTwin: unknown): boolean =>
    isDeepStrictEqual(part, ofTwin) && isDeepStrictEqual(part, hider.inValue(part));

  return exchanges.map(({ request, answer, earlier }) => {
    const { method, url } = request;
    const twin = twins.get(earlier) ?? request;
    const twinSegments = twin.url.pathname.split("/");
    const segments = url.pathname.split("/").map((segment, index) => {
      return isKept(segment, twinSegments[index]) ? segment : ANY;
    });
    const [sent, twinSent] = [
      new URLSearchParams(url.search),
      new URLSearchParams(twin.url.search),
    ];
    const parameters = url.search.split("&").map((pair) => {
      const [name] = new URLSearchParams(pair).keys();
      const isOpen = name && !isKept(sent.getAll(name).sort(), twinSent.getAll(name).sort());
      return isOpen ? pair.replace(/=.*/, `=${ANY}`) : pair;
    });
    const target = segments.join("/") + parameters.join("&");
    const hasBody = hasPlainBody(request) && isKept(bodyOf(request), bodyOf(twin));
    return {
      request: `${method} ${hasOrigins ? url.origin : ""}${target}`,
      ...(hasBody && { requestBody: bodyOf(request) }),
      ...shortened(answer!),
    };
  });
}

function hasPlainBody(request: HttpRequest): boolean {
  return (
    typeof request.body === "string" &&
    !mediaType(request.headers).startsWith("multipart/") &&
    credentialsInBody(request).length === 0
  );
}
