// Timeouts without a timer or a clock read per call. One shared timer ticks a millisecond after
// calls begin, and only the calls that are still in flight then get a timer of their own.
// So a timeout can fire a tick late, and never fires early.
import type { InFlight } from "./calls/in-flight.js";

/** On workerd a timer dies with the request that set it, so requests cannot share one. */
export const needsOwnTimers =
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent ===
  "Cloudflare-Workers";

/** The requests that have calls in flight, in no order. */
const busy: InFlight[] = [];
/** Which `setTimeout` owes us a tick. A test's fake clock may be swapped out, and never pay. */
let tickOwedBy: typeof setTimeout | undefined;

export function watchDeadlines(calls: InFlight): void {
  if (calls.position < 0) calls.position = busy.push(calls) - 1;
  if (tickOwedBy !== setTimeout) {
    tickOwedBy = setTimeout;
    setTimeout(tick, 1);
  }
}

export function unwatchDeadlines(calls: InFlight): void {
  if (calls.position < 0) return;
  const last = busy.pop()!;
  if (last !== calls) {
    busy[calls.position] = last;
    last.position = calls.position;
  }
  calls.position = -1;
}

function tick(): void {
  tickOwedBy = undefined;
  for (const calls of busy) calls.armTimers();
}

/** Resolves once no request has a call in flight, fire-and-forget ones included. */
export async function whenIdle(): Promise<void> {
  do {
    await new Promise((done) => setTimeout(done, 2));
  } while (busy.length > 0);
}
