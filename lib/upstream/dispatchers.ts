// On Node both transports end in undici's global dispatcher, `fetch` by way of the copy in Node.
import type { HttpRequest } from "./types.js";

/** Where undici keeps it, for each of its two interfaces for handlers. */
export const FOR_OLDER_HANDLERS = Symbol.for("undici.globalDispatcher.1");
export const FOR_NEWER_HANDLERS = Symbol.for("undici.globalDispatcher.2");

/** On a dispatcher that shows a client certificate: its twin, which shows none. */
export const ANONYMOUS_TWIN = Symbol.for("bridgeflow.anonymousDispatcher");

export function dispatcherFor<T extends object>({ isAnonymous }: HttpRequest, usual: T): T {
  if (!isAnonymous) return usual;
  return (usual as { [ANONYMOUS_TWIN]?: T })[ANONYMOUS_TWIN] ?? usual;
}
