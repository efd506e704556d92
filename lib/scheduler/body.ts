import { demand, isStarted } from "./cells.js";
import type { Frame } from "./frame.js";
import { Exit, Failure, Interrupt, interruptAmong, Pending } from "./outcome.js";
import type { Fault, Outcome } from "./outcome.js";
import type { Body } from "./plan/model.js";

/**
 * Evaluates a scope: its guards, then its forced handles, then its result.
 * If it returns a `Pending`, call it again when that has settled.
 */
export function runBody(frame: Frame, body: Body): Outcome {
  return body.hasOnlyResult ? body.result.step(frame) : runGuardedBody(frame, body);
}

function runGuardedBody(frame: Frame, body: Body): Outcome {
  // Guards decide in order, so an exit counts only once those before it have let the element by.
  let undecided: Pending | undefined;
  let hasFailures = false;
  let stop: Exit | undefined;
  for (const guard of body.guards) {
    const outcome = demand(frame, guard);
    if (!(outcome instanceof Interrupt)) continue;
    if (outcome instanceof Failure) hasFailures = true;
    else if (outcome instanceof Pending) undecided ??= outcome;
    // A failed `force` in an inner loop counts only if no other guard drops the element.
    else if ((outcome as Exit).kind === "stop") stop ??= outcome as Exit;
    else return undecided ?? outcome;
  }
  if (stop) return undecided ?? stop;

  const forced = body.forces ? runForced(frame, body) : undefined;
  if (forced instanceof Exit && !isStarted(frame, body.result)) return undecided ?? forced;

  const result = body.resultHasSlot ? demand(frame, body.result) : body.result.step(frame);
  const forcing = body.forces ? runForcingWires(frame, body) : undefined;
  if (undecided) return undecided;
  if (result instanceof Pending) return result;
  if (forced) return forced;
  if (forcing instanceof Failure) hasFailures = true;
  else if (forcing) return forcing;
  if (!hasFailures || result instanceof Exit) return result;
  return unshownFailure(frame, body, result) ?? result;
}

/** A failed guard leaves the element's fate unknown. If no field shows that, the element does. */
function unshownFailure(frame: Frame, body: Body, result: Outcome): Failure | undefined {
  const faultsOf = (outcome: Outcome): Fault[] =>
    outcome instanceof Failure ? outcome.allHoles().map((hole) => hole.failure.fault) : [];
  const shown = new Set(faultsOf(result));
  const cells = [...body.guards, ...body.forcingWires].sort((a, b) => a.span.start - b.span.start);
  const fault = cells.flatMap((cell) => faultsOf(demand(frame, cell))).find((it) => !shown.has(it));
  return fault && new Failure(fault);
}

function runForced(frame: Frame, body: Body): Interrupt | undefined {
  const isStarting = !isStarted(frame, body.result);
  const outcomes: Outcome[] = [];
  for (const cell of body.forced) {
    const outcome = demand(frame, cell);
    if (isStarting && outcome instanceof Failure) return new Exit("stop", 0, outcome);
    outcomes.push(outcome);
  }
  for (const cell of body.detached) demand(frame, cell);

  const interrupt = interruptAmong(outcomes);
  return interrupt instanceof Failure ? new Exit("stop", 0, interrupt) : interrupt;
}

function runForcingWires(frame: Frame, body: Body): Interrupt | undefined {
  return interruptAmong(body.forcingWires.map((cell) => demand(frame, cell)));
}
