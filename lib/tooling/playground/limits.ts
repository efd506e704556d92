// Stop is not heard while a loop computes, and every call is recorded. So a run in the playground
// has lower limits than the engine's.
import { RequestState, type EngineOptions } from "../../scheduler/index.js";

const MAX_ELEMENTS = 2_000_000;
const MAX_WAITING_ELEMENTS = 200_000;
const MAX_CALLS = 20_000;
/** A count of elements bounds no time, since a row may have any number of fields, and all may fail. */
const MAX_BUSY_SECONDS = 2;
const BUSY_TOO_LONG = `Loops computed for more than ${MAX_BUSY_SECONDS} seconds without a pause`;

export function limitedRequest(options: EngineOptions, signal: AbortSignal): RequestState {
  const limits = { maxElements: MAX_ELEMENTS, maxToolCalls: MAX_CALLS };
  const request = new RequestState({ ...options, ...limits }, signal);
  const clock = new BusyClock();
  request.host = {
    ...request.host,
    maxOpenElements: MAX_WAITING_ELEMENTS,
    beforeLoop: () => (clock.hasRunOut() ? BUSY_TOO_LONG : undefined),
  };
  return request;
}

/** Counts from the first loop in each turn of the event loop. */
class BusyClock {
  private since: { ms: number; cpu: NodeJS.CpuUsage } | undefined;

  hasRunOut(): boolean {
    if (!this.since) {
      this.since = { ms: performance.now(), cpu: process.cpuUsage() };
      setImmediate(() => (this.since = undefined));
    }
    if (performance.now() - this.since.ms <= MAX_BUSY_SECONDS * 1000) return false;
    // A machine that was asleep, or busy with other programs, is no fault of the bridge.
    const { user, system } = process.cpuUsage(this.since.cpu);
    return user + system > MAX_BUSY_SECONDS * 1_000_000;
  }
}
