// The one line of requests that wait to start. The server goes on with those that it has begun
// before it begins many more, and turns away what it cannot begin soon.
//
// In one turn of the event loop, requests start until one of these is used up:
//
//     a few upstream calls    or all of a burst would be half done at once, for the collector to copy
//     a few milliseconds      or probes and new connections would wait behind them
//     the turn's allowance    which shrinks while turns are slow, since most work comes after a start
//
//     100 arrive, and each calls an API     8 start in each turn, and the first are answered early
//     100 arrive, and share one call        all start
//     twice as many arrive as we can take   turns stay short, and the rest are refused
//
// Turns do not wait for upstreams, so this is no limit on the calls in flight.
import { AsyncResource } from "node:async_hooks";
import { subscribe } from "node:diagnostics_channel";
import { getHeapStatistics } from "node:v8";
import type { Entrant } from "../../gateway/parts.js";

const CALLS_PER_TURN = 8;
const SLOW_TURN_MS = 25;
const MAX_ALLOWANCE = 4096;
/** What a waiting request holds besides its body. */
const BYTES_PER_REQUEST = 8_192;
const SHARE_OF_HEAP = 1 / 8;

interface Waiting {
  entrant: Entrant;
  since: number;
  /** Keeps the request's trace, and whatever else is in an `AsyncLocalStorage`. */
  scope: AsyncResource;
}

export class Line {
  private readonly waiting: Waiting[] = [];
  private bytes = 0;
  private allowance = MAX_ALLOWANCE;
  private lastStartAt = 0;
  private isStarting = false;
  private hasNewConnection = false;

  /** Undefined while nothing happens, and no turn is awaited. */
  private turnBeganAt: number | undefined = undefined;
  private startsThisTurn = 0;
  private callsThisTurn = 0;

  constructor(
    private readonly maxWaitMs: number,
    private readonly maxBytes = getHeapStatistics().heap_size_limit * SHARE_OF_HEAP,
  ) {}

  /** Every undici announces its requests, also the one behind Node's `fetch`. */
  watchUpstreamCalls(): void {
    subscribe("undici:request:create", () => {
      if (this.isStarting) this.callsThisTurn++;
    });
  }

  /** Node accepts one connection in each turn, so turns are kept empty while more may be waiting. */
  noteConnection(): void {
    this.hasNewConnection = true;
  }

  /** Starts it now or in a later turn, in the order of arrival, or else refuses it. */
  readonly admit = (entrant: Entrant): void => {
    const now = performance.now();
    this.awaitTurn(now);
    if (this.waiting.length === 0 && this.hasRoom(now)) return this.start(entrant, now);
    if (this.bytes + sizeOf(entrant) > this.maxBytes) return entrant.refuse();
    this.bytes += sizeOf(entrant);
    this.waiting.push({ entrant, since: now, scope: new AsyncResource("bridgeflow.request") });
  };

  private hasRoom(now: number): boolean {
    return (
      this.callsThisTurn < CALLS_PER_TURN &&
      this.startsThisTurn < this.allowance &&
      now - this.turnBeganAt! < SLOW_TURN_MS
    );
  }

  private start(entrant: Entrant, now: number): void {
    this.startsThisTurn++;
    this.lastStartAt = now;
    this.isStarting = true;
    try {
      entrant.start();
    } finally {
      this.isStarting = false;
    }
  }

  private awaitTurn(now: number): void {
    if (this.turnBeganAt !== undefined) return;
    this.turnBeganAt = now;
    setImmediate(this.beginTurn);
  }

  private readonly beginTurn = (): void => {
    const { waiting } = this;
    let now = performance.now();
    this.adjustAllowance(now - this.turnBeganAt!);
    const yields = this.hasNewConnection && now - this.lastStartAt < SLOW_TURN_MS;
    this.turnBeganAt = undefined;
    this.hasNewConnection = false;
    this.startsThisTurn = this.callsThisTurn = 0;
    if (waiting.length === 0) return;

    // First, so that the line moves on even if a start throws.
    this.awaitTurn(now);
    for (; waiting.length > 0 && !yields && this.hasRoom(now); now = performance.now()) {
      const { entrant, scope } = this.takeFirst();
      scope.runInAsyncScope(this.start, this, entrant, now);
    }
    while (waiting.length > 0 && now - waiting[0]!.since > this.maxWaitMs) {
      const { entrant, scope } = this.takeFirst();
      scope.runInAsyncScope(entrant.refuse, entrant);
    }
  };

  private adjustAllowance(turnMs: number): void {
    const { allowance, startsThisTurn } = this;
    if (turnMs > SLOW_TURN_MS) {
      this.allowance = Math.max(1, Math.min(allowance, startsThisTurn) >> 1);
    } else if (startsThisTurn === allowance) {
      this.allowance = Math.min(MAX_ALLOWANCE, allowance + 1);
    }
  }

  private takeFirst(): Waiting {
    const first = this.waiting.shift()!;
    this.bytes -= sizeOf(first.entrant);
    return first;
  }
}

function sizeOf({ bytes }: Entrant): number {
  return bytes + BYTES_PER_REQUEST;
}
