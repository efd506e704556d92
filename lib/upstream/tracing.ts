// A trace's headers differ for every call, and say nothing of what is asked for.
import { withoutHeaders } from "./headers.js";
import { secretsIn, SHORTEST_IN_RESULTS } from "./request-secrets.js";
import type { CallSettings, HttpRequest, SendRequest } from "./types.js";

type Inject = (headers: Record<string, string>) => void;

let inject: Inject | undefined;

/** Only `serve` asks for this. Elsewhere the user's own instrumentation may add the headers. */
export function sendTraceHeaders(injectActive: Inject): void {
  inject = injectActive;
}

/** No key has these, also when a bridge passes them on from its client. */
export function isTraceHeader(name: string): boolean {
  return name === "traceparent" || name === "tracestate";
}

/** For the call's span and trace. */
export function noteRequest(request: HttpRequest, { notes }: CallSettings): void {
  if (!notes) return;
  notes.http = { method: request.method, origin: request.url.origin };
  notes.findSecrets = (): string[] => secretsIn(request, SHORTEST_IN_RESULTS);
}

export function tracing(send: SendRequest): SendRequest {
  return (request, settings) => {
    settings.counter?.countRequest();
    if (!inject || request.isAnonymous) return send(request, settings);
    const added: Record<string, string> = {};
    inject(added);
    const own = added.traceparent
      ? withoutHeaders(request.headers, isTraceHeader)
      : request.headers;
    return send({ ...request, headers: { ...added, ...own } }, settings);
  };
}
