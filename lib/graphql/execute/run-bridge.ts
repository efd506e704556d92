// Runs a bridge for all the parents that have been gathered for it.
import { Cancellation } from "../../base/cancellation.js";
import { follow } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import { awaitRun } from "../../scheduler/await-run.js";
import { entryFor, newEntry, type Entry } from "../../scheduler/calls/input-cache.js";
import { runInColumns } from "../../scheduler/columns.js";
import type { Frame } from "../../scheduler/frame.js";
import { LaneFrame, type Lanes } from "../../scheduler/lanes.js";
import {
  Interrupt,
  Pending,
  STOPPED,
  type Listener,
  type Outcome,
} from "../../scheduler/outcome.js";
import type { Run } from "../../scheduler/run.js";
import type { SelectedBridge } from "../bridged-field.js";
import type { Execution } from "../execution.js";
import { parentFor } from "../failures.js";
import { asError } from "./errors.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { Arrival, Response } from "./respond.js";

export interface Gathered {
  response: Response;
  field: FieldPlan;
  execution: Execution;
  selected: SelectedBridge;
  /** Running the bridge may use this list up. */
  sources: unknown[];
  /** Where each source stands in the response. */
  parents: Position[];
}

export function runBridge(gathered: Gathered): void {
  const { response, field, execution, selected, sources, parents } = gathered;
  let started = 0;
  try {
    const tools = selected.field.resolveTools();
    const plan = selected.planFor(tools);
    const newRun = (index: number): Run => {
      const run = execution.newRun(plan, tools, sources[index], response.argumentsOf(field));
      if (response.isMutation) run.cacheScope = String(parents[index]!.rootKeyOf(field.key));
      return run;
    };
    // Parents can wait as one only if none of them could have gone on sooner.
    if (parents.length > 1 && plan.body.columns?.finishesTogether) {
      return new AllParents(gathered, newRun(0)).start();
    }

    // Hand-written code could tell that two parents were given the very same object.
    const mayShare = parents.length > 1 && execution.wiring.needs.size === 0;
    const shared = mayShare && plan.parentKeys ? newEntry() : undefined;
    for (; started < parents.length; started++) {
      const entry = shared && entryOf(shared, sources[started], plan.parentKeys!);
      if (entry?.value) {
        (entry.value as OneRun).parents.push(parents[started]!);
        continue;
      }
      const task = new OneRun(gathered, newRun(started), [parents[started]!]);
      if (entry) entry.value = task;
      task.start();
    }
  } catch (thrown) {
    // The arguments or the plan are at fault, and those are the same for all the parents.
    for (const parent of parents.slice(started)) response.fill(field, asError(thrown), parent);
  }
}

/** Where to find the run of a parent that has the same scalars at these paths. */
function entryOf(shared: Entry, source: unknown, paths: Key[][]): Entry | undefined {
  if (parentFor(source) !== source) return undefined;
  let entry = shared;
  for (const path of paths) {
    const value = readOrUndefined(source, path);
    if (value === undefined || (typeof value === "object" && value !== null)) return undefined;
    entry = entryFor(entry, value);
  }
  return entry;
}

function readOrUndefined(source: unknown, path: Key[]): unknown {
  try {
    return follow(source, path);
  } catch {
    return undefined;
  }
}

/** The field's value, or the error that stands for it. */
function valueOf({ response, selected }: Gathered, outcome: Outcome, run: Run): unknown {
  const { signal, halted } = run.request;
  if (outcome instanceof Interrupt) response.executions.mayHoldFailures = true;
  // Only our own server passes one of these, and it has nobody left to tell.
  if (halted && signal instanceof Cancellation && signal.aborted) return response.abandon();
  try {
    return selected.answer(outcome, run, false);
  } catch (thrown) {
    return asError(thrown);
  }
}

/** One run of a bridge, and the parents that get its result. */
class OneRun implements Listener, Arrival {
  private outcome: Outcome = undefined;

  constructor(
    private readonly gathered: Gathered,
    private readonly run: Run,
    readonly parents: Position[],
  ) {}

  start(): void {
    const outcome = this.run.advance();
    if (outcome instanceof Pending) awaitRun(this.run, outcome, this);
    else this.wake(outcome);
  }

  wake(outcome: Outcome): void {
    this.outcome = outcome;
    this.gathered.response.arrive(this);
  }

  fillIn(): void {
    const { response, field } = this.gathered;
    const { outcome, run, parents } = this;
    // Parents that share a run each get a copy.
    const mayAdopt = parents.length === 1 && !(outcome instanceof Interrupt);
    if (mayAdopt && field.adopterFor(run.plan)?.(outcome)) {
      return response.fillAsItIs(field, outcome, parents[0]!);
    }
    const value = valueOf(this.gathered, outcome, run);
    for (const parent of parents) response.fill(field, value, parent);
  }
}

/** One run that serves each parent in turn, as a loop's frame serves each element. */
class AllParents implements Lanes, Listener, Arrival {
  readonly values: unknown[];
  private readonly inputs: unknown[];
  private readonly shared: LaneFrame;
  private rows: Outcome[] = [];
  private isWhole = false;
  private hasArrived = false;

  constructor(
    private readonly gathered: Gathered,
    private readonly run: Run,
  ) {
    const { response, field, sources } = gathered;
    this.inputs = run.plan.readsInput ? sources.map(() => response.argumentsOf(field)) : [];
    this.shared = new LaneFrame(run.frame, run.plan.body);
    const mayHaveFailed = run.plan.readsParent && response.executions.mayHoldFailures;
    this.values = mayHaveFailed ? sources.map(parentFor) : sources;
  }

  start(): void {
    const { run } = this;
    let outcome: Outcome;
    run.request.enter(() => (outcome = runInColumns(run.frame, run.plan.body, this)));
    if (!(outcome instanceof Pending)) return this.wake();
    outcome.listen(this);
    run.request.onHalt(this);
  }

  enter(lane: number): Frame {
    if (this.inputs.length > 0) this.run.input = this.inputs[lane];
    this.run.parent = this.values[lane];
    return this.shared.enter(lane, undefined);
  }

  finish(rows: Outcome[], isWhole: boolean): void {
    if (this.hasArrived) return;
    this.rows = rows;
    this.isWhole = isWhole;
  }

  wake(): void {
    if (this.hasArrived) return;
    this.hasArrived = true;
    if (this.run.request.hasEnded()) {
      this.rows = this.values.map(() => STOPPED);
      this.isWhole = false;
    }
    this.gathered.response.arrive(this);
  }

  fillIn(): void {
    const { gathered, rows, run } = this;
    const { response, field, parents } = gathered;
    const adopt = this.isWhole ? field.adopterFor(run.plan) : undefined;
    for (let lane = 0; lane < rows.length; lane++) {
      const value = this.isWhole ? rows[lane] : valueOf(gathered, rows[lane], run);
      if (adopt?.(value)) response.fillAsItIs(field, value, parents[lane]!);
      else response.fill(field, value, parents[lane]!);
    }
  }
}
