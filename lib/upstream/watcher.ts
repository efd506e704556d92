// The breaker, redirects and the line all need to know how a request ended. They share one `then`,
// since a promise for each would be paid for by every healthy call.
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "./types.js";

/** One of its methods is called, once, and gives the request's outcome. */
export interface Watcher {
  answered(response: HttpResponse): HttpResponse | Promise<HttpResponse>;
  failed(error: unknown): never;
}

export type SendWatched = (
  request: HttpRequest,
  settings: CallSettings,
  watcher?: Watcher,
) => Promise<HttpResponse>;

export const UNWATCHED: Watcher = {
  answered: (response) => response,
  failed(error) {
    throw error;
  },
};

export function watch(sent: Promise<HttpResponse>, watcher: Watcher): Promise<HttpResponse> {
  return sent.then(
    (response) => watcher.answered(response),
    (error) => watcher.failed(error),
  );
}

export function watching(send: SendRequest): SendWatched {
  return (request, settings, watcher = UNWATCHED) => watch(send(request, settings), watcher);
}
