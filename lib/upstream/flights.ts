import { Cancellation, type CancelListener } from "../base/cancellation.js";
import { isWorkerd } from "../base/platform.js";
import { UnavailableError } from "./load/refusal.js";
import type { CallSettings } from "./types.js";

/** The settings that two calls of one request must have in common to share its answer. */
export function sharingKey(settings: CallSettings): string {
  const { cache, retries, maxBytes, response, paging } = settings;
  let key = `${cache} ${retries} ${maxBytes} ${response}`;
  if (response === "xml") key += ` ${settings.xmlLists.join()}`;
  // Not every cache entry can tell where the next page is.
  if (paging) key += ` ${paging.way.kind}`;
  return key;
}

/** Emptied at the end: the collector takes all that a long-lived Map has lately held for alive. */
interface Slot<T> {
  flight: Flight<T> | undefined;
}

/** Lets identical calls share one piece of work, which goes on while any of them still waits. */
export class Flights<T> {
  /** By group, then by key. */
  private readonly groups = new Map<string, Map<string, Slot<T>>>();

  /** `forJoiner` makes what a caller gets who did not start the work. */
  constructor(private readonly forJoiner: (result: T) => T) {}

  share(
    [group, key]: [group: string, key: string],
    settings: CallSettings,
    start: (common: CallSettings) => Promise<T>,
  ): Promise<T> {
    if (isWorkerd()) return start(settings);
    if (settings.cancellation.aborted) return Promise.reject(settings.cancellation.reason);

    let flights = this.groups.get(group);
    if (!flights) this.groups.set(group, (flights = new Map()));
    const joined = flights.get(key)?.flight;
    // Otherwise steady traffic would keep a request alive that the upstream never answers.
    if (joined && Date.now() < joined.closesAt) {
      const again =
        settings.source && ((): Promise<T> => this.share([group, key], settings, start));
      return joined.wait(settings, this.forJoiner, again);
    }

    const flight = new Flight<T>(settings, () => {
      slot.flight = undefined;
      if (flights.get(key) === slot) flights.delete(key);
      if (flights.size === 0 && this.groups.get(group) === flights) this.groups.delete(group);
    });
    const slot: Slot<T> = { flight };
    flights.set(key, slot);
    const result = flight.wait(settings, undefined);
    flight.start(start);
    return result;
  }

  /** Later calls of the group do not join the work that is under way now. */
  close(group: string): void {
    this.groups.delete(group);
  }
}

class Flight<T> {
  /** When its first caller times out. Nobody joins after that. */
  readonly closesAt: number;
  private readonly settings: CallSettings;
  private readonly waiters: Waiter<T>[] = [];
  private waiting = 0;

  constructor(
    first: CallSettings,
    private readonly onEnd: () => void,
  ) {
    this.closesAt = first.deadline;
    this.settings = { ...first, cancellation: new Cancellation() };
  }

  start(work: (common: CallSettings) => Promise<T>): void {
    work(this.settings).then(
      (result) => this.end((waiter) => waiter.succeed(result)),
      (error) => this.end((waiter) => waiter.fail(error)),
    );
  }

  wait(
    caller: CallSettings,
    adapt: ((result: T) => T) | undefined,
    again?: () => Promise<T>,
  ): Promise<T> {
    this.settings.deadline = Math.max(this.settings.deadline, caller.deadline);
    this.waiting++;
    const waiter = new Waiter(this, caller, adapt, again);
    this.waiters.push(waiter);
    return waiter.result;
  }

  leave(reason: unknown): void {
    if (--this.waiting > 0) return;
    this.onEnd();
    this.settings.cancellation.cancel(reason);
  }

  /** All are served before any goes on, so no caller can change what another gets. */
  private end(tell: (waiter: Waiter<T>) => void): void {
    if (this.waiting === 0) return;
    this.onEnd();
    const hasWaited = this.settings.source?.hasWaited;
    for (const waiter of this.waiters) {
      if (hasWaited) waiter.caller.source?.noteWait();
      if (!waiter.cancellation.aborted) tell(waiter);
    }
  }
}

class Waiter<T> implements CancelListener {
  readonly result: Promise<T>;
  private resolve!: (result: T) => void;
  private reject!: (error: unknown) => void;

  constructor(
    private readonly flight: Flight<T>,
    readonly caller: CallSettings,
    private readonly adapt: ((result: T) => T) | undefined,
    /** Starts over, for a joiner whom a breaker would not have refused. */
    private readonly again: (() => Promise<T>) | undefined,
  ) {
    this.result = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    caller.cancellation.listen(this);
  }

  get cancellation(): Cancellation {
    return this.caller.cancellation;
  }

  succeed(result: T): void {
    this.cancellation.unlisten(this);
    try {
      this.resolve(this.adapt ? this.adapt(result) : result);
    } catch (error) {
      this.reject(error);
    }
  }

  fail(error: unknown): void {
    this.cancellation.unlisten(this);
    const { again, caller } = this;
    const isSpared = again && error instanceof UnavailableError && error.spares(caller.source!);
    if (isSpared) again().then(this.resolve, this.reject);
    else this.reject(error);
  }

  cancelled(reason: unknown): void {
    this.reject(reason);
    this.flight.leave(reason);
  }
}
