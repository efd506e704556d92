import ipaddr from "ipaddr.js";
import { isAllowedOrigin } from "../../gateway/http/cors.js";
import type { RequestHeaders } from "../../gateway/http/exchange.js";

/** A browser names the page's origin in every POST, and other clients name none. */
export function isForeign({ origin, host }: RequestHeaders, cors: string[] = []): boolean {
  if (origin === undefined || isAllowedOrigin(origin, cors)) return false;
  if (!URL.canParse(origin)) return true;
  const page = new URL(origin);
  return page.host !== host?.toLowerCase() || mayBeRebound(page);
}

/**
 * Any site can point its own name at this machine, and its pages then have the origin that `Host`
 * names. That does not work with an address, nor where a certificate has to match.
 */
function mayBeRebound({ protocol, hostname }: URL): boolean {
  const isAddress = ipaddr.isValid(hostname.replace(/^\[|\]$/g, ""));
  return protocol !== "https:" && hostname !== "localhost" && !isAddress;
}
