// Stop is not heard while a loop computes, and every call is recorded. So a run in the playground
// has lower limits than the engine's.
import { BridgePanicError } from "../../base/errors.js";
import { RequestState, type EngineOptions } from "../../scheduler/index.js";

const MAX_ELEMENTS = 2_000_000;
const MAX_WAITING_ELEMENTS = 200_000;
const MAX_CALLS = 20_000;
/** A count of elements bounds no time, since a row may have any number of fields, and all may fail. */
const MAX_BUSY_SECONDS = 2;

export class LimitedRequest extends RequestState {
  /** The clocks at the first loop of this turn of the event loop. */
  private busySince: { ms: number; cpu: NodeJS.CpuUsage } | undefined;
  private hasBeenBusyTooLong = false;

  constructor(options: EngineOptions, signal: AbortSignal) {
    super({ ...options, maxToolCalls: MAX_CALLS }, signal);
    this.maxOpenElements = MAX_WAITING_ELEMENTS;
    // No timer fires while loops compute, but each of them reads this limit before it starts.
    Object.defineProperty(this.limits, "maxElements", {
      get: () => (this.isBusyTooLong() ? 0 : MAX_ELEMENTS),
    });
  }

  /** The engine knows only that it was allowed no more elements. */
  messageInPlaceOf(error: unknown): string | undefined {
    const isOfElements = error instanceof BridgePanicError && error.code === "TOO_MANY_ELEMENTS";
    if (!isOfElements || !this.hasBeenBusyTooLong) return undefined;
    return `Loops computed for more than ${MAX_BUSY_SECONDS} seconds without a pause`;
  }

  private isBusyTooLong(): boolean {
    if (!this.busySince) {
      this.busySince = { ms: performance.now(), cpu: process.cpuUsage() };
      setImmediate(() => (this.busySince = undefined));
    }
    if (performance.now() - this.busySince.ms > MAX_BUSY_SECONDS * 1000) {
      // A machine that was asleep, or busy with other programs, is no fault of the bridge.
      const { user, system } = process.cpuUsage(this.busySince.cpu);
      this.hasBeenBusyTooLong ||= user + system > MAX_BUSY_SECONDS * 1_000_000;
    }
    return this.hasBeenBusyTooLong;
  }
}
