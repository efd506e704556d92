import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { Failure, Interrupt, waitingFor, type Outcome } from "./outcome.js";
import type { Body, Guard } from "./plan/model.js";
import { withUnshownFailure } from "./unshown-failures.js";

/** The row of an element that has nothing to wait for, or the exit that drops it. */
export function runBody(frame: Frame, body: Body): Outcome {
  if (body.hasOnlyResult) return body.result.step(frame);
  return firstExit(frame, body.guards) ?? rowOf(frame, body);
}

/** Asks guards that have nothing to wait for. One that fails lets the element by. */
export function firstExit(frame: Frame, guards: readonly Guard[]): Interrupt | undefined {
  for (const { cell } of guards) {
    const verdict = demand(frame, cell);
    if (verdict instanceof Interrupt && !(verdict instanceof Failure)) return verdict;
  }
  return undefined;
}

/**
 * A scope's result, once the wires that run whatever is selected have settled too. Before the
 * guards have decided, it only starts the work. If it gives a `Pending`, call it again after that.
 */
export function rowOf(frame: Frame, body: Body): Outcome {
  if (body.hasOnlyResult) return body.result.step(frame);
  const result = body.resultHasSlot ? demand(frame, body.result) : body.result.step(frame);
  let pending = waitingFor(undefined, result);
  for (const cell of body.guardWires) pending = waitingFor(pending, demand(frame, cell));
  for (const cell of body.forcingWires) pending = waitingFor(pending, demand(frame, cell));
  if (pending) return pending;
  if (result instanceof Interrupt && !(result instanceof Failure)) return result;
  return withUnshownFailure(frame, body, result);
}
