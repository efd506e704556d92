import { watchDeadlines, unwatchDeadlines, needsOwnTimers } from "../deadlines.js";
import type { Request } from "../request.js";
import type { Call } from "./call.js";
import { stopWatching, watchSignal } from "./signals.js";

/** Longer delays overflow a timer, and fire at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** The calls that a request is waiting for, newest first. Adding and removing allocate nothing. */
export class InFlight {
  /** Its place in the list that deadlines.ts keeps. */
  position = -1;
  private newest: Call | undefined = undefined;

  constructor(private readonly request: Request) {}

  add(call: Call): void {
    const { newest, request } = this;
    call.isInFlight = true;
    call.older = newest;
    this.newest = call;
    if (newest) newest.newer = call;
    else if (request.signal) watchSignal(request.signal, request);

    if (needsOwnTimers) this.armTimers();
    else watchDeadlines(this);
  }

  remove(call: Call): void {
    const { newer, older } = call;
    if (newer) newer.older = older;
    else this.newest = older;
    if (older) older.newer = newer;
    call.isInFlight = false;
    call.newer = call.older = undefined;
    if (call.timer !== undefined) clearTimeout(call.timer);

    if (this.newest) return;
    unwatchDeadlines(this);
    if (this.request.signal) stopWatching(this.request.signal, this.request);
  }

  /** Gives a timer to each call that has started since the last time. */
  armTimers(): void {
    for (let call = this.newest; call && call.timer === undefined; call = call.older) {
      if (call.timeoutMs > 0 && call.timeoutMs <= LONGEST_DELAY_MS) {
        call.timer = setTimeout(expire, call.timeoutMs, call);
      }
    }
  }

  stopAll(reason: Error): void {
    while (this.newest) this.newest.stop(reason);
  }
}

function expire(call: Call): void {
  call.expire();
}
