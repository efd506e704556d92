import LinkHeader from "http-link-header";
import { setField } from "../base/values.js";
import type { ParsedResponse } from "./types.js";
import { escapeHighBytes } from "./url.js";

const URL_OR_QUOTED = /<[^>]*>|"(?:[^"\\]|\\.)*"/;
/** The parser loses the links that follow these, although both are allowed. */
const VALUELESS_PARAMETER = /;\s*[^\s;,=<"]+\s*(?=[;,]|$)/;
const AROUND_COMMA = /^[\s,]+|(?<![\s,])[\s,]+(?=,)/;
const NOISE = new RegExp(
  `(${URL_OR_QUOTED.source})|${VALUELESS_PARAMETER.source}|${AROUND_COMMA.source}`,
  "g",
);

/** The absolute URLs of the `Link` header, by relation (RFC 8288). It throws if that is malformed. */
export function linksOf({ headers, url }: ParsedResponse): Record<string, string> {
  const links: Record<string, string> = {};
  if (!headers.link) return links;
  const header = escapeHighBytes(headers.link).replace(NOISE, "$1");
  for (const { uri, rel, anchor } of LinkHeader.parse(header).refs) {
    const relation = rel?.toLowerCase();
    // With an anchor, a link starts from some other resource.
    if (!relation || anchor !== undefined || Object.hasOwn(links, relation)) continue;
    setField(links, relation, new URL(uri, url.href).href);
  }
  return links;
}

/** For a call that does not depend on them, which a malformed header must not fail. */
export function readableLinks(answer: ParsedResponse): Record<string, string> {
  try {
    return linksOf(answer);
  } catch {
    return {};
  }
}
