// A write wakes whoever reads the socket, which can cost more than a small query does. So the
// answers that become ready in one turn of the event loop are written one after another at its end,
// and a proxy that holds many connections is woken once for them all.
import { AsyncResource } from "node:async_hooks";

/** More would gain little, and keep the first of them waiting. */
const MAX_WAITING = 32;

interface Waiting {
  write: () => void;
  /** What a write sets off, such as a line of the access log, belongs to its own request's trace. */
  scope: AsyncResource;
}

let waiting: Waiting[] = [];
let isTurnEndAwaited = false;

/** Calls `write` before the event loop next waits for I/O. */
export function writeSoon(write: () => void): void {
  waiting.push({ write, scope: new AsyncResource("bridgeflow.answer") });
  if (waiting.length === MAX_WAITING) return writeAll();
  if (isTurnEndAwaited) return;
  isTurnEndAwaited = true;
  setImmediate(endTurn);
}

function endTurn(): void {
  isTurnEndAwaited = false;
  writeAll();
}

function writeAll(): void {
  const due = waiting;
  waiting = [];
  for (const { write, scope } of due) scope.runInAsyncScope(write);
}
