// What the nodes that turns.ts and projection.ts add to a graph do when they run.
import type { WriteGroup } from "../../graph/model.js";
import { demand } from "../cells.js";
import type { Frame } from "../frame.js";
import type { ConcurrentLoop } from "../guards/concurrent-loop.js";
import type { ElementState } from "../guards/element-state.js";
import {
  Failure,
  Interrupt,
  Pending,
  waitingFor,
  type Fault,
  type Hole,
  type Listener,
  type Outcome,
} from "../outcome.js";
import type { Turn, View } from "../plan/model.js";
import { collect } from "../rows.js";
import type { Run } from "../run.js";

/** Gives nothing once the writes after this turn may start. `frame` is of the turn's own scope. */
export function awaitTurn(frame: Frame, { turns, index, isEarly }: Turn): Outcome {
  const { state, run } = frame;
  const writes = run.writes!;
  // An undo reads copies of frames, which have no state, and whose turns are over.
  if (writes.isUndoing && !state) return undefined;

  const barrier = isEarly ? undefined : state?.barrier();
  if (barrier) return barrier;
  if (state?.failedGuard) return new Failure(state.failedGuard);
  // The same goes for a row of an earlier loop that has failed whole.
  if (frame.element instanceof Failure && !frame.element.holes) return frame.element;
  // A guard further out needs this row, and may yet drop it. No write is forced until then.
  const isKept = !state || state.phase === "kept";
  const outcome = demand(frame, turns[isKept ? index : 0]!);
  return outcome instanceof Failure ? writes.stop(outcome) : outcome;
}

/** The failures of a group or a view, as opposed to a value that has a failed field. */
class WriteFailures extends Failure {
  constructor(holes: Hole[]) {
    super(holes[0]!.failure.fault, holes);
  }
}

/** What a `WriteGroup` gives, once its operands have settled. */
export function combineWrites(
  { paths, stopsRun }: WriteGroup,
  outcomes: Outcome[],
  run: Run,
): Outcome {
  const holes = outcomes.flatMap((outcome, index): Hole[] => {
    // A test such as `rows ?? save` gives rows, and their failed fields keep no write from being made.
    const hasFailed =
      outcome instanceof Failure && (!outcome.holes || outcome instanceof WriteFailures);
    if (!hasFailed) return [];
    const path = paths[index];
    return outcome.allHoles(path ?? []).map((hole) => (path ? hole : { ...hole, path: [] }));
  });
  if (holes.length === 0) return undefined;
  const failures = new WriteFailures(withoutRepeats(holes));
  return stopsRun ? run.writes!.stop(failures) : failures;
}

/** Each of two readers of a failure hands it on, so along a chain they would double at every step. */
function withoutRepeats(holes: Hole[]): Hole[] {
  const seen = new Set<Fault>();
  return holes.filter(({ failure: { fault } }) => !seen.has(fault) && seen.add(fault));
}

/** Asks each element of a loop for one cell, as soon as that element may have effects. */
export class LoopView implements Listener {
  private readonly result = new Pending();

  constructor(
    private readonly loop: ConcurrentLoop,
    private readonly view: View,
  ) {}

  start(): Outcome {
    this.loop.wantRows();
    for (const element of this.loop.elements) {
      if (element.phase === "dropped") continue;
      const wake = (): void => void this.valueIn(element);
      const barrier = element.barrier();
      if (barrier) barrier.listen({ wake });
      else wake();
    }
    this.wake();
    return this.result.current;
  }

  wake(): void {
    const { outline, elements, body } = this.loop;
    if (outline.isOpen) return outline.listen(this);
    const outcomes = elements.map((element) => this.valueIn(element));
    const pending = outcomes.reduce(waitingFor, undefined);
    if (pending) return pending.listen(this);

    const rows = collect(outcomes, body);
    if (rows instanceof Failure) this.result.settle(new WriteFailures(rows.holes!));
    else this.result.settle(rows instanceof Interrupt ? rows : undefined);
  }

  private valueIn(element: ElementState): Outcome {
    if (element.phase === "dropped") return element.row;
    // Its forced handles do not run, so there is no turn to wait for.
    if (this.view.isTurn && element.failedGuard) return element.barrier();
    return element.barrier() ?? element.demand(this.view.cell);
  }
}
