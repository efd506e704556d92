// A failed guard leaves it unknown whether the element belongs in the list, and like a failed list it
// leaves forced calls unmade. If no field shows such a failure, the whole row does:
//
//     alias sent <- t.list[] as y { force send }     `t` fails, so nothing is sent
//     .id <- x.id                                    the row fails, unless a field reads `t` too
import type { Span } from "../../base/source.js";
import { demand, isStarted } from "../cells.js";
import type { Frame } from "../frame.js";
import { Failure, STOPPED, type Fault, type Outcome } from "../outcome.js";
import type { Body, Cell } from "../plan/model.js";

/** The row that stands for `result`, once all the wires of its scope have settled. */
export function withUnshownFailure(frame: Frame, body: Body, result: Outcome): Outcome {
  const owed: { start: number; fault: Fault }[] = [];
  for (const { cell } of body.guards) {
    const fault = undecidedBy(demand(frame, cell));
    if (fault) owed.push({ start: cell.span.start, fault });
  }
  for (const cells of body.forcingLoops) {
    const { start } = cells.at(-1)!.span;
    for (const fault of faultsPreventing(frame, cells)) owed.push({ start, fault });
  }
  if (owed.length === 0) return result;

  const forces = body.forced.length > 0 || body.forcingWires.length > 0;
  const preventing = (forces ? owed : []).map(({ fault }) => fault);
  const shown = new FaultSet(faultsOf(result));
  const unshown = owed.sort((a, b) => a.start - b.start).find(({ fault }) => !shown.has(fault));
  const { writes } = frame.run;
  // The client has to learn what the mutation did make, so this is listed beside its data.
  if (unshown && body.depth === 0 && writes?.plan.all) {
    writes.preventedForce = new Failure(unshown.fault);
    return result;
  }
  const row = unshown ? new Failure(unshown.fault) : (result as Failure);
  if (preventing.length === 0) return row;
  return new RowWithoutForce(row, body.depth, unshown ? [unshown.fault] : preventing);
}

/** A row in which a `force` was prevented. The rows further out owe a report of its `faults`. */
class RowWithoutForce extends Failure {
  constructor(
    { fault, holes, partial }: Failure,
    readonly depth: number,
    readonly faults: Fault[],
  ) {
    super(fault, holes, partial);
  }
}

/** What kept a loop's forces from running, as its wire has it. None, if that recovered from it. */
function faultsPreventing(frame: Frame, cells: Cell[]): Fault[] {
  const [loop, ...around] = cells.map((cell) => {
    return isStarted(frame, cell) ? demand(frame, cell) : STOPPED;
  });
  // Undefined while the loop was not even reached.
  let faults = loop === STOPPED ? undefined : faultsInLoop(loop, cells[0]!.depth + 1);
  for (const outcome of around) {
    if (outcome === STOPPED) continue;
    if (!(outcome instanceof Failure) || faults?.length === 0) return [];
    const shown = new FaultSet(faultsOf(outcome));
    faults = outcome.holes ? (faults ?? []).filter((fault) => shown.has(fault)) : [outcome.fault];
  }
  return faults ?? [];
}

function faultsInLoop(rows: Outcome, depth: number): Fault[] {
  if (!(rows instanceof Failure)) return [];
  if (!rows.holes) return [rows.fault];
  return rows.holes.flatMap(({ failure }) => {
    return failure instanceof RowWithoutForce && failure.depth === depth ? failure.faults : [];
  });
}

/** In an outline, a row whose guard could have dropped an outer element, but failed. It still counts. */
export class UndecidedRow extends Failure {}

/** What kept a guard from deciding, if anything. A failed field in its value did not. */
export function undecidedBy(verdict: Outcome): Fault | undefined {
  if (!(verdict instanceof Failure)) return undefined;
  if (!verdict.holes) return verdict.fault;
  return verdict.holes.find(({ failure }) => failure instanceof UndecidedRow)?.failure.fault;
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
