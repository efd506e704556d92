// A failed guard leaves it unknown whether the element belongs in the list, and a failed list
// leaves its forced calls unmade. If no field shows such a failure, the whole row does:
//
//     alias sent <- t.list[] as y { force send }     `t` fails, so nothing is sent
//     .id <- x.id                                    the row fails, unless a field reads `t` too
import type { Span } from "../base/source.js";
import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { Failure, withHoles, type Fault, type Outcome } from "./outcome.js";
import type { Body } from "./plan/model.js";

/** The row that stands for `result`, once all the wires of its scope have settled. */
export function withUnshownFailure(frame: Frame, body: Body, result: Outcome): Outcome {
  const owed = faultsToShow(frame, body);
  if (!owed) return result;

  const shown = new FaultSet(faultsOf(result));
  const unshown = owed.find((fault) => !shown.has(fault));
  const preventing = owed.filter((fault) => fault.preventsForce);
  // The rows further out see only this one, so it has to tell them of a prevented force.
  if (unshown) return new Failure({ ...unshown, preventsForce: preventing.length > 0 });
  return preventing.length > 0 ? marked(result as Failure, new FaultSet(preventing)) : result;
}

/** In written order. */
function faultsToShow(frame: Frame, body: Body): Fault[] | undefined {
  let found: [start: number, fault: Fault][] | undefined;
  for (const { cell } of body.guards) {
    const fault = doubtIn(demand(frame, cell));
    if (fault) (found ??= []).push([cell.span.start, fault]);
  }
  for (const cell of body.forceHolders) {
    const outcome = demand(frame, cell);
    if (!(outcome instanceof Failure)) continue;
    for (const fault of outcome.holes ? faultsOf(outcome) : [asPreventing(outcome.fault)]) {
      if (fault.preventsForce) (found ??= []).push([cell.span.start, fault]);
    }
  }
  return found?.sort(([a], [b]) => a - b).map(([, fault]) => fault);
}

/** A copy, since the fault may be an outer scope's, and this element may yet be dropped. */
function asPreventing(fault: Fault): Fault {
  return { ...fault, preventsForce: true };
}

function marked(failure: Failure, preventing: FaultSet): Failure {
  const { fault, holes, partial } = failure;
  if (!holes) return preventing.has(fault) ? new Failure(asPreventing(fault)) : failure;
  const copies = holes.map((hole) => ({ ...hole, failure: marked(hole.failure, preventing) }));
  return withHoles(partial, copies) as Failure;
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

/** A verdict and its wire are evaluated apart, so two faults are one if place and message agree. */
class FaultSet {
  private readonly messagesByPlace = new Map<Span | undefined, Set<string>>();

  constructor(faults: Fault[]) {
    for (const { span, message } of faults) {
      const messages = this.messagesByPlace.get(span) ?? new Set<string>();
      this.messagesByPlace.set(span, messages.add(message));
    }
  }

  has({ span, message }: Fault): boolean {
    return this.messagesByPlace.get(span)?.has(message) ?? false;
  }
}
