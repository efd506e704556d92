// The server goes on with the requests that it has begun before it begins many more. Otherwise all
// of a burst would be half done at once, and the garbage collector would copy all that it holds.
//
// The rule: in one turn of the event loop, new requests start until they have sent a few upstream
// calls, and the others wait in line. A long line moves faster.
//
//     100 arrive, and each calls an API     8 start in each turn, and the first are answered early
//     100 arrive, and share one call        all start
//
// Only the calls that a request sends before it first waits are counted. Turns do not wait for
// upstreams, so this is no limit on the calls in flight.
import { AsyncResource } from "node:async_hooks";
import { subscribe } from "node:diagnostics_channel";

const CALLS_PER_TURN = 8;
/** However long the line is, nobody waits for more turns than this. */
const MAX_TURNS = 16;

interface Waiting {
  start: () => void;
  /** Keeps the request's trace, and whatever else is in an `AsyncLocalStorage`. */
  scope: AsyncResource;
}

const line: Waiting[] = [];
/** How many must be let in each turn, until the line is empty. */
let minimum = 0;
let callsThisTurn = 0;
let isStarting = false;
let isTurnAwaited = false;

/** Every undici announces its requests, also the one behind Node's `fetch`. */
export function watchUpstreamCalls(): void {
  subscribe("undici:request:create", () => {
    if (!isStarting) return;
    callsThisTurn++;
    awaitTurn();
  });
}

/** Calls `start` now, or in a later turn. Requests start in the order in which they came. */
export function admit(start: () => void): void {
  if (line.length === 0 && callsThisTurn < CALLS_PER_TURN) return countCallsOf(start);
  line.push({ start, scope: new AsyncResource("bridgeflow.request") });
}

/** Resolves once all who are in line now have started. */
export function whenLineHasPassed(): Promise<void> {
  return new Promise((resolve) => admit(resolve));
}

function countCallsOf(start: () => void): void {
  isStarting = true;
  try {
    start();
  } finally {
    isStarting = false;
  }
}

function awaitTurn(): void {
  if (isTurnAwaited) return;
  isTurnAwaited = true;
  setImmediate(beginTurn);
}

function beginTurn(): void {
  isTurnAwaited = false;
  callsThisTurn = 0;
  minimum = Math.max(minimum, Math.ceil(line.length / MAX_TURNS));
  // First, so that the line moves on even if a start throws.
  if (line.length > 0) awaitTurn();

  for (let count = 0; line.length > 0; count++) {
    if (count >= minimum && callsThisTurn >= CALLS_PER_TURN) return;
    const { start, scope } = line.shift()!;
    scope.runInAsyncScope(countCallsOf, undefined, start);
  }
  minimum = 0;
}
