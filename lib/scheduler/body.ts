import type { Span } from "../base/source.js";
import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { Failure, Interrupt, waitingFor, type Fault, type Outcome } from "./outcome.js";
import type { Body, Guard } from "./plan/model.js";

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
  return unshownFailure(frame, body, result) ?? result;
}

/**
 * A failed guard leaves it unknown whether the element belongs in the list, and a failed list
 * leaves its forced calls unmade. If no field shows such a failure, the whole row does.
 */
function unshownFailure(frame: Frame, body: Body, result: Outcome): Failure | undefined {
  let faults: [start: number, fault: Fault][] | undefined;
  for (const { cell } of body.guards) {
    const fault = doubtIn(demand(frame, cell));
    if (fault) (faults ??= []).push([cell.span.start, fault]);
  }
  for (const cell of body.forceHolders) {
    const outcome = demand(frame, cell);
    if (!(outcome instanceof Failure)) continue;
    if (!outcome.holes) outcome.fault.preventsForce = true;
    for (const fault of faultsOf(outcome)) {
      if (fault.preventsForce) (faults ??= []).push([cell.span.start, fault]);
    }
  }
  if (!faults) return undefined;

  const shown = new FaultSet(faultsOf(result));
  faults.sort(([a], [b]) => a - b);
  let unshown: Fault | undefined;
  for (const [, fault] of faults) {
    const twin = shown.twinOf(fault);
    if (!twin) unshown ??= fault;
    // The rows further out see only the field.
    else if (fault.preventsForce) twin.preventsForce = true;
  }
  if (!unshown) return undefined;
  // The row's one failure stands for all of them, also before the rows further out.
  const preventsForce = faults.some(([, fault]) => fault.preventsForce);
  return new Failure({ ...unshown, preventsForce });
}

/** In an outline, a row whose guard could have dropped an outer element, but failed. It still counts. */
export class Doubt extends Failure {}

/** What kept a guard from deciding, if anything. A failed field in its value did not. */
export function doubtIn(verdict: Outcome): Fault | undefined {
  if (!(verdict instanceof Failure)) return undefined;
  if (!verdict.holes) return verdict.fault;
  return verdict.holes.find(({ failure }) => failure instanceof Doubt)?.failure.fault;
}

function faultsOf(outcome: Outcome): Fault[] {
  return outcome instanceof Failure ? outcome.allHoles().map((hole) => hole.failure.fault) : [];
}

/** A verdict and its wire are evaluated apart, so one failure can be two objects. */
class FaultSet {
  /** By place, then by message. */
  private readonly faults = new Map<Span | undefined, Map<string, Fault>>();

  constructor(faults: Fault[]) {
    for (const fault of faults) {
      const byMessage = this.faults.get(fault.span) ?? new Map<string, Fault>();
      this.faults.set(fault.span, byMessage);
      if (!byMessage.has(fault.message)) byMessage.set(fault.message, fault);
    }
  }

  twinOf({ span, message }: Fault): Fault | undefined {
    return this.faults.get(span)?.get(message);
  }
}
