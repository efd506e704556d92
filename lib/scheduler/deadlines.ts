// Timeouts without a timer or a clock read per call. One shared timer ticks a millisecond after
// calls begin, and only the calls that are still in flight then get a timer, which those of one
// request share. So a timeout can fire a tick late.
// A run that can recover from a timeout, or any run on workerd, sets a timer at once instead, and
// does read the clock. Its calls of the next millisecond join that timer, and so can time out up to
// a millisecond early.
import { LONGEST_TIMER_MS } from "../base/limits.js";
import type { Call } from "./calls/call.js";
import type { Request } from "./request.js";

const CLOSED = 0;

/** The requests that have calls in flight without a timer yet, in no order. */
const waiting: Request[] = [];
/** Which `setTimeout` owes us a tick. A test's fake clock may be swapped out, and never pay. */
let tickOwedBy: typeof setTimeout | undefined;

export function watchDeadlines(request: Request): void {
  if (request.waitingIndex < 0) request.waitingIndex = waiting.push(request) - 1;
  if (tickOwedBy !== setTimeout) {
    tickOwedBy = setTimeout;
    setTimeout(tick, 1);
  }
}

export function unwatchDeadlines(request: Request): void {
  if (request.waitingIndex < 0) return;
  const last = waiting.pop()!;
  if (last !== request) {
    waiting[request.waitingIndex] = last;
    last.waitingIndex = request.waitingIndex;
  }
  request.waitingIndex = -1;
}

function tick(): void {
  tickOwedBy = undefined;
  for (const request of waiting.splice(0)) {
    request.waitingIndex = -1;
    armTimers(request);
  }
}

/**
 * One timer for calls that began together and have the same limit. They are neighbours among the
 * calls in flight, so it needs no list of its own.
 */
export class Deadline {
  private readonly timer: ReturnType<typeof setTimeout>;
  private openUntil = CLOSED;

  constructor(
    private newest: Call,
    readonly timeoutMs: number,
  ) {
    this.timer = setTimeout(() => this.expire(), timeoutMs);
  }

  /** Lets the run's next calls join. */
  open(): void {
    this.openUntil = performance.now() + 1;
    // A test's fake timers can advance after any wait, and `performance` would not show it.
    void Promise.resolve().then(() => (this.openUntil = CLOSED));
  }

  accepts({ run, timeoutMs }: Call): boolean {
    const isAlike = run === this.newest.run && timeoutMs === this.timeoutMs;
    return isAlike && performance.now() < this.openUntil;
  }

  add(call: Call): void {
    call.deadline = this;
    this.newest = call;
  }

  /** For a call that is about to be taken from those in flight. */
  leave(call: Call): void {
    if (call !== this.newest) return;
    if (call.older?.deadline === this) this.newest = call.older;
    else clearTimeout(this.timer);
  }

  private expire(): void {
    this.openUntil = CLOSED;
    const calls = [this.newest];
    for (let call = this.newest.older; call?.deadline === this; call = call.older) calls.push(call);
    for (const call of calls.reverse()) {
      const { request } = call.run;
      if (call.isInFlight && !request.halted) request.enter(() => call.expire());
    }
  }
}

/** Gives the newest call a timer that was set in the async context of its own run. */
export function armTimerNow(call: Call): void {
  const neighbours = call.older?.deadline;
  if (neighbours?.accepts(call)) return neighbours.add(call);
  armTimers(call.run.request);
  call.deadline?.open();
}

/** Gives a deadline to each call that has started since the last time. */
function armTimers(request: Request): void {
  let deadline: Deadline | undefined;
  for (let call = request.newestCall; call && call.deadline === undefined; call = call.older) {
    const { timeoutMs } = call;
    const hasLimit = timeoutMs > 0 && timeoutMs <= LONGEST_TIMER_MS;
    if (!hasLimit) deadline = undefined;
    else if (deadline?.timeoutMs !== timeoutMs) deadline = new Deadline(call, timeoutMs);
    call.deadline = deadline ?? null;
  }
}
