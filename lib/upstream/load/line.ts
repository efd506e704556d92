// Bounds the requests in flight to each origin. The others wait, and operations take turns.
import type { CancelListener } from "../../base/cancellation.js";
import { isWorkerd } from "../../base/platform.js";
import { describeRequest } from "../errors.js";
import type { CallSettings, HttpRequest, HttpResponse, SendRequest } from "../types.js";
import { UNWATCHED, watching, type SendWatched, type Watcher } from "../watcher.js";
import { UnavailableError } from "./refusal.js";
import type { CallSource } from "./source.js";

const WAITING_PER_SLOT = 16;
/** A low limit is meant to pace an upstream, and not to fail a query with a long list. */
const SHORTEST_LINE = 1024;

export function waitingInLine(send: SendRequest, lines: Lines | undefined): SendWatched {
  // There a request may be dropped without a word, and would never give its slots back.
  if (!lines || isWorkerd()) return watching(send);

  function sendInSlot(
    request: HttpRequest,
    settings: CallSettings,
    line: Line,
    watcher: Watcher,
  ): Promise<HttpResponse> {
    let sent: Promise<HttpResponse>;
    try {
      settings.cancellation.throwIfAborted();
      sent = send(request, settings);
    } catch (error) {
      sent = Promise.reject(error);
    }
    return sent.then(
      (response) => {
        line.release();
        return watcher.answered(response);
      },
      (error) => {
        line.release();
        return watcher.failed(error);
      },
    );
  }

  return (request, settings, watcher = UNWATCHED) => {
    const line = lines.lineTo(request.url.origin);
    if (line.takeSlot()) return sendInSlot(request, settings, line, watcher);
    return line.wait(request, settings).then(
      () => sendInSlot(request, settings, line, watcher),
      (error) => watcher.failed(error),
    );
  };
}

/** An origin has a line only while it has a request in flight. */
export class Lines {
  readonly maxWaiting: number;
  private readonly byOrigin = new Map<string, Line>();

  constructor(
    readonly slots: number,
    readonly settingName: string,
  ) {
    this.maxWaiting = Math.max(SHORTEST_LINE, slots * WAITING_PER_SLOT);
  }

  lineTo(origin: string): Line {
    let line = this.byOrigin.get(origin);
    if (!line) this.byOrigin.set(origin, (line = new Line(this, origin)));
    return line;
  }

  forget(origin: string): void {
    this.byOrigin.delete(origin);
  }
}

interface Waiter extends CancelListener {
  settings: CallSettings;
  operation: object;
  start(): void;
}

class Line {
  private inFlight = 0;
  private waiting = 0;
  /** The waiters of each operation, in the order of the operations' turns. */
  private turns: Map<object, Set<Waiter>> | undefined = undefined;

  constructor(
    private readonly lines: Lines,
    private readonly origin: string,
  ) {}

  takeSlot(): boolean {
    if (this.inFlight === this.lines.slots) return false;
    this.inFlight++;
    return true;
  }

  /** Resolves once the request has been given a slot. */
  wait(request: HttpRequest, settings: CallSettings): Promise<void> {
    const { cancellation } = settings;
    const source = settings.source!;
    return new Promise((start, reject) => {
      cancellation.throwIfAborted();
      // An undo is not turned away: there are no more of them than of writes that were let through.
      const isFull = this.waiting >= this.lines.maxWaiting && !source.isUndo;
      if (isFull) throw this.refuse(request, source);

      const cancelled = (reason: unknown): void => {
        this.remove(waiter);
        reject(reason);
      };
      const waiter: Waiter = { settings, operation: source.operation, start, cancelled };
      source.noteWait();
      cancellation.listen(waiter);
      this.add(waiter);
    });
  }

  /** The slot goes straight to the next in turn, so that no newcomer can overtake. */
  release(): void {
    while (this.waiting > 0) {
      const waiter = this.takeNext();
      const { cancellation, deadline, dedupe } = waiter.settings;
      // Its timer is about to fail it. Sending would waste a connection, and put a write in doubt.
      // A shared request may have been joined by a call with more time.
      if (Date.now() >= deadline && !dedupe) continue;
      cancellation.unlisten(waiter);
      return waiter.start();
    }
    if (--this.inFlight === 0) this.lines.forget(this.origin);
  }

  private add(waiter: Waiter): void {
    const turns = (this.turns ??= new Map<object, Set<Waiter>>());
    const waiters = turns.get(waiter.operation) ?? new Set<Waiter>();
    turns.set(waiter.operation, waiters.add(waiter));
    this.waiting++;
  }

  private remove(waiter: Waiter): void {
    const waiters = this.turns!.get(waiter.operation);
    if (!waiters?.delete(waiter)) return;
    this.waiting--;
    if (waiters.size === 0) this.turns!.delete(waiter.operation);
  }

  /** The oldest waiter of the first operation, which then goes to the back. */
  private takeNext(): Waiter {
    const turns = this.turns!;
    const [operation, waiters] = turns.entries().next().value!;
    const waiter = waiters.values().next().value!;
    this.remove(waiter);
    if (turns.delete(operation)) turns.set(operation, waiters);
    return waiter;
  }

  private refuse(request: HttpRequest, source: CallSource): Error {
    source.countHit("upstreamConcurrency");
    const { slots, settingName } = this.lines;
    const reason = `too many requests are waiting for it, behind ${slots} in flight (${settingName})`;
    return new UnavailableError(reason, `${describeRequest(request)} was not sent`);
  }
}
