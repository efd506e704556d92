// The calls that a request is waiting for: a linked list, so adding and removing allocate nothing.
import { isWorkerd } from "../../base/platform.js";
import { armTimerNow, unwatchDeadlines, watchDeadlines } from "../deadlines.js";
import type { Request } from "../request.js";
import type { Call } from "./call.js";
import { stopWatching, watchSignal } from "./signals.js";

const needsOwnTimers = isWorkerd();
let callsInProcess = 0;

export function addInFlight(request: Request, call: Call): void {
  callsInProcess++;
  const older = request.newestCall;
  call.older = older;
  request.newestCall = call;
  if (older) older.newer = call;
  else if (request.signal) watchSignal(request.signal, request);

  // What follows a timeout runs in its timer's async context. If that could be another call,
  // the timer must be set from here, or the call would see another request's AsyncLocalStorage.
  if (needsOwnTimers || call.run.plan.recovers) armTimerNow(call);
  else watchDeadlines(request);
}

export function removeInFlight(request: Request, call: Call): void {
  callsInProcess--;
  call.deadline?.leave(call);
  const { newer, older } = call;
  if (newer) newer.older = older;
  else request.newestCall = older;
  if (older) older.newer = newer;
  call.newer = call.older = undefined;

  if (request.newestCall) return;
  unwatchDeadlines(request);
  if (request.signal) stopWatching(request.signal, request);
}

/** Resolves once no request has a call in flight, fire-and-forget ones included. */
export async function whenIdle(): Promise<void> {
  do {
    await new Promise((done) => setTimeout(done, 2));
  } while (callsInProcess > 0);
}
