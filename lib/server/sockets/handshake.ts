// Browsers let any page open a WebSocket, with the user's cookies. So CORS is ours to enforce.
import type { IncomingMessage } from "node:http";
import { tryUrl } from "../../base/http.js";
import { isAllowedOrigin } from "../../gateway/http/cors.js";
import type { RequestHeaders } from "../../gateway/http/exchange.js";
import type { Settings } from "../../settings/model.js";

/** What each operation of a socket inherits from its upgrade. */
export interface Handshake {
  path: string;
  headers: RequestHeaders;
  peer: string | undefined;
  scheme: string;
}

/** They are about the socket, and a bridge must not pass them on. */
const OF_THE_UPGRADE = /^(?:connection|upgrade|sec-websocket-.*)$/;
/** A browser adds these by itself. */
const CREDENTIALS = new Set(["cookie", "authorization"]);

/** Undefined for a page of a foreign origin. */
export function handshakeOf(
  { headers: received, socket }: IncomingMessage,
  path: string,
  { cors = [], corsCredentials, trustProxy }: Settings,
): Handshake | undefined {
  const { origin, host, "x-forwarded-host": forwarded } = received as RequestHeaders;
  const scheme = "encrypted" in socket ? "https" : "http";
  const hosts = [host, trustProxy ? forwarded?.split(",")[0]!.trim() : undefined];
  const isOwn = origin === undefined || hosts.some((it) => isOriginOf(it, origin, scheme));
  if (!isOwn && !isAllowedOrigin(origin, cors)) return undefined;

  const isTrusted = isOwn || corsCredentials;
  const kept = Object.entries(received as RequestHeaders).filter(
    ([name]) => !OF_THE_UPGRADE.test(name) && (isTrusted || !CREDENTIALS.has(name)),
  );
  return { path, headers: Object.fromEntries(kept), peer: socket.remoteAddress, scheme };
}

/** A proxy may have ended TLS, so a plain socket says nothing of the page's scheme. */
function isOriginOf(host: string | undefined, origin: string, scheme: string): boolean {
  if (host === undefined) return false;
  return ["https", scheme].some((it) => {
    const url = `${it}://${host}`;
    return tryUrl(url)?.origin === origin;
  });
}
