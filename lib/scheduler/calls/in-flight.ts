// The calls that a request is waiting for: a linked list, so adding and removing allocate nothing.
import { needsOwnTimers, unwatchDeadlines, watchDeadlines, armTimers } from "../deadlines.js";
import type { Request } from "../request.js";
import type { Call } from "./call.js";
import { stopWatching, watchSignal } from "./signals.js";

export function addInFlight(request: Request, call: Call): void {
  const older = request.newestCall;
  call.isInFlight = true;
  call.older = older;
  request.newestCall = call;
  if (older) older.newer = call;
  else if (request.signal) watchSignal(request.signal, request);

  if (needsOwnTimers) armTimers(request);
  else watchDeadlines(request);
}

export function removeInFlight(request: Request, call: Call): void {
  const { newer, older } = call;
  if (newer) newer.older = older;
  else request.newestCall = older;
  if (older) older.newer = newer;
  call.isInFlight = false;
  call.newer = call.older = undefined;
  if (call.timer !== undefined) clearTimeout(call.timer);

  if (request.newestCall) return;
  unwatchDeadlines(request);
  if (request.signal) stopWatching(request.signal, request);
}
