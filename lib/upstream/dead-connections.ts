// An upstream may close an idle connection just as a request sets out on it. That says nothing
// of the request, so the transports send a read once more, as browsers do by themselves.
// A write may have arrived all the same, so only `http.retries` repeats one.
import { hasFields } from "../base/values.js";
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

/** The errors that ended a connection on which something had been received. */
const endedUsedConnection = new WeakSet<object>();
let isWatching = false;

/**
 * A reset does not say which socket it hit. Every undici, also the one behind Node's `fetch`,
 * announces its new sockets, so listening to them costs a request nothing.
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
}

/** For an error that came before any answer, so that what the connection had received was not ours. */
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
  if (cancellation.aborted || !hasFields(error)) return false;
  const cause = hasFields(error.cause) ? error.cause : error;
  return cause.code === "UND_ERR_CONNECT_TIMEOUT";
}

function closedUsedConnection(error: unknown): boolean {
  if (!hasFields(error)) return false;
  // `fetch` wraps the socket's error in one of its own.
  const cause = hasFields(error.cause) ? error.cause : error;
  if (!CLOSED_CODES.has(cause.code)) return false;
  // An orderly close tells by itself, even on a connection that is older than our watch.
  const told = hasFields(cause.socket) && Number(cause.socket.bytesRead) > 0;
  return told || endedUsedConnection.has(cause);
}
