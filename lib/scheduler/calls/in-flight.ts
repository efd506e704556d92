// The calls that a request is waiting for, and the two things that can end one early: its timer and
// the caller's signal. They are a linked list, so adding and removing allocate nothing.
import { Cancellation } from "../../base/cancellation.js";
import { LONGEST_TIMER_MS } from "../../base/limits.js";
import type { RequestState } from "../request-state.js";
import type { Call } from "./call.js";

let callsInProcess = 0;

export function addInFlight(request: RequestState, call: Call): void {
  callsInProcess++;
  const older = request.newestCall;
  call.older = older;
  request.newestCall = call;
  if (older) older.newer = call;
  else if (request.signal) watchSignal(request.signal, request);
  setTimerSoon(call);
}

export function removeInFlight(request: RequestState, call: Call): void {
  callsInProcess--;
  if (call.timer !== undefined) clearTimeout(call.timer);
  const { newer, older } = call;
  if (newer) newer.older = older;
  else request.newestCall = older;
  if (older) older.newer = newer;
  call.newer = call.older = undefined;
  if (!request.newestCall && request.signal) stopWatching(request.signal, request);
}

/** Resolves once no request has a call in flight, fire-and-forget ones included. */
export async function whenIdle(): Promise<void> {
  do {
    await new Promise((done) => setTimeout(done, 2));
  } while (callsInProcess > 0);
}

const NOW = Promise.resolve();

/**
 * A timer costs more than a call that is answered from memory, so it is set two microtasks later, if
 * at all. That is still the run's own async context, which the timeout and all that follows it keep.
 */
function setTimerSoon(call: Call): void {
  const { run } = call;
  if (run.untimedCalls) return void run.untimedCalls.push(call);
  const calls = (run.untimedCalls = [call]);
  void NOW.then(() => {
    run.untimedCalls = undefined;
    if (run.request.newestCall) void NOW.then(() => calls.forEach(setTimer));
  });
}

function setTimer(call: Call): void {
  if (!call.isInFlight) return;
  const { timeoutMs } = call;
  if (!(timeoutMs > 0 && timeoutMs <= LONGEST_TIMER_MS)) return;
  const { request } = call.run;
  call.timer = setTimeout(() => {
    if (!request.halted || call.outlivesHalt) request.enter(() => call.expire());
  }, timeoutMs);
}

interface Watch {
  requests: Set<RequestState>;
  onAbort: () => void;
}

/** Many requests may share one long-lived signal. It gets a single listener for all of them. */
const watches = new WeakMap<AbortSignal, Watch>();

function watchSignal(signal: AbortSignal | Cancellation, request: RequestState): void {
  if (request.hasEnded()) return;
  if (signal instanceof Cancellation) return signal.listen(request);
  let watch = watches.get(signal);
  if (!watch) {
    const requests = new Set<RequestState>();
    watch = { requests, onAbort: () => requests.forEach((each) => each.cancelled(signal.reason)) };
    watches.set(signal, watch);
  }
  if (watch.requests.size === 0) signal.addEventListener("abort", watch.onAbort);
  watch.requests.add(request);
}

function stopWatching(signal: AbortSignal | Cancellation, request: RequestState): void {
  if (signal instanceof Cancellation) return signal.unlisten(request);
  const watch = watches.get(signal);
  if (watch?.requests.delete(request) && watch.requests.size === 0) {
    signal.removeEventListener("abort", watch.onAbort);
  }
}
