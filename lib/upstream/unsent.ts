// Tells the failures that came before a request could leave. After any other, it may have arrived.
import { hasFields } from "../base/values.js";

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

const connectErrors = new WeakSet<object>();
let isWatching = false;

/** Every undici announces a connection that it could not open, whether for DNS, TCP, TLS or a proxy. */
export function watchConnectErrors(): void {
  if (isWatching) return;
  isWatching = true;
  const channels = globalThis.process?.getBuiltinModule?.("diagnostics_channel");
  channels?.subscribe("undici:client:connectError", (message) => {
    const { error } = message as { error: unknown };
    if (hasFields(error)) connectErrors.add(error);
  });
}

export function wasNeverSent(error: unknown): boolean {
  let cause = error;
  for (let depth = 0; depth < MAX_CAUSES && hasFields(cause); depth++) {
    if (connectErrors.has(cause) || UNSENT_CODES.has(cause.code)) return true;
    if (REFUSED_CERTIFICATE.test(String(cause.code)) || cause.message === BARRED_PORT) return true;
    cause = cause.cause;
  }
  return false;
}
