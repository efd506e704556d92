import LinkHeader from "http-link-header";
import { setField } from "../base/values.js";
import type { Answer } from "./types.js";

/** The absolute URLs of the `Link` header, by relation (RFC 8288). It throws if that is malformed. */
export function linksOf({ headers, url }: Answer): Record<string, string> {
  const links: Record<string, string> = {};
  if (!headers.link) return links;
  for (const { uri, rel, anchor } of LinkHeader.parse(headers.link).refs) {
    const relation = rel?.toLowerCase();
    // With an anchor, a link starts from some other resource.
    if (!relation || anchor !== undefined || Object.hasOwn(links, relation)) continue;
    setField(links, relation, new URL(uri, url.href).href);
  }
  return links;
}
