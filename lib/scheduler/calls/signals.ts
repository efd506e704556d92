// Many requests may share one long-lived signal. It gets a single listener for all of them,
// and none while they have no call in flight.
import { Cancellation } from "../../base/cancellation.js";
import type { Request } from "../request.js";

interface Watch {
  requests: Set<Request>;
  onAbort: () => void;
}

const watches = new WeakMap<AbortSignal, Watch>();

export function watchSignal(signal: AbortSignal | Cancellation, request: Request): void {
  if (request.hasEnded()) return;
  if (signal instanceof Cancellation) return signal.listen(request);
  let watch = watches.get(signal);
  if (!watch) {
    const requests = new Set<Request>();
    watch = { requests, onAbort: () => requests.forEach((each) => each.hasEnded()) };
    watches.set(signal, watch);
  }
  if (watch.requests.size === 0) signal.addEventListener("abort", watch.onAbort);
  watch.requests.add(request);
}

export function stopWatching(signal: AbortSignal | Cancellation, request: Request): void {
  if (signal instanceof Cancellation) return signal.unlisten(request);
  const watch = watches.get(signal);
  if (watch?.requests.delete(request) && watch.requests.size === 0) {
    signal.removeEventListener("abort", watch.onAbort);
  }
}
