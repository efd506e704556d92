// What the error of a connection says of its request: whether it left, and may be sent again.
import { hasFields, type Fields } from "../base/values.js";
import { isRepeatable } from "./retries.js";
import type { CallSettings, HttpRequest } from "./types.js";

interface Socket {
  bytesRead: number;
  on(event: "error", listener: (error: object) => void): void;
}

const CLOSED_CODES = new Set<unknown>([
  "ECONNRESET",
  "ECONNABORTED",
  "EPIPE",
  "ETIMEDOUT",
  "UND_ERR_SOCKET",
]);

/** For a `fetch` that is not undici's, and for a request that undici will not take. */
const UNSENT_CODES = new Set<unknown>([
  "ECONNREFUSED",
  "ENOTFOUND",
  "EAI_AGAIN",
  "UND_ERR_INVALID_ARG",
]);
/** Under TLS 1.3, a server turns down a client's certificate once the client counts as connected. */
const REFUSED_CERTIFICATE = /^ERR_SSL_.*ALERT_.*(CERTIFICATE|UNKNOWN_CA)/;
/** What Node's `fetch` says of a port that the standard bars. */
const BARRED_PORT = "bad port";
const MAX_CAUSES = 8;

/** The errors of connections that could not be opened, whether for DNS, TCP, TLS or a proxy. */
const connectErrors = new WeakSet<object>();
/** The errors that ended a connection on which something had been received. */
const endedUsedConnection = new WeakSet<object>();
let isWatching = false;

/**
 * A reset does not say which socket it hit. Every undici, also the one behind Node's `fetch`,
 * announces its attempts to connect, so listening to them costs a request nothing.
 */
export function watchConnections(): void {
  if (isWatching) return;
  isWatching = true;
  const channels = globalThis.process?.getBuiltinModule?.("diagnostics_channel");
  channels?.subscribe("undici:client:connected", (message) => {
    const { socket } = message as { socket: Socket };
    socket.on("error", (error) => {
      if (socket.bytesRead > 0) endedUsedConnection.add(error);
    });
  });
  channels?.subscribe("undici:client:connectError", (message) => {
    const { error } = message as { error: unknown };
    if (hasFields(error)) connectErrors.add(error);
  });
}

/** After any other failure, the request may have arrived. */
export function wasNeverSent(error: unknown): boolean {
  let cause = error;
  for (let depth = 0; depth < MAX_CAUSES && hasFields(cause); depth++) {
    if (connectErrors.has(cause) || UNSENT_CODES.has(cause.code)) return true;
    if (REFUSED_CERTIFICATE.test(String(cause.code)) || cause.message === BARRED_PORT) return true;
    cause = cause.cause;
  }
  return false;
}

/**
 * An upstream may close an idle connection just as a request sets out on it, so a read is sent once
 * more, as browsers do. A write may have arrived all the same, and only `http.retries` repeats one.
 * Ask only of an error that came before any answer: what the connection had received is then not ours.
 */
export function maySendAgain(
  error: unknown,
  request: HttpRequest,
  settings: CallSettings,
): boolean {
  if (settings.write || settings.cancellation.aborted) return false;
  return isRepeatable(request) && closedUsedConnection(error);
}

/**
 * A dispatcher gives up connecting after a time of its own, 10 s by default. Nothing was sent, so
 * any request may go on trying until the call's limit.
 */
export function mayConnectAgain(error: unknown, { cancellation }: CallSettings): boolean {
  return !cancellation.aborted && socketErrorIn(error)?.code === "UND_ERR_CONNECT_TIMEOUT";
}

function closedUsedConnection(error: unknown): boolean {
  const cause = socketErrorIn(error);
  if (!cause || !CLOSED_CODES.has(cause.code)) return false;
  // An orderly close tells by itself, even on a connection that is older than our watch.
  const told = hasFields(cause.socket) && Number(cause.socket.bytesRead) > 0;
  return told || endedUsedConnection.has(cause);
}

/** `fetch` wraps it in an error of its own. */
function socketErrorIn(error: unknown): Fields | undefined {
  if (!hasFields(error)) return undefined;
  return hasFields(error.cause) ? error.cause : error;
}
