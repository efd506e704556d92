// Runs a bridge for all the parents that have been gathered for it.
import { responsePathAsArray } from "graphql";
import { Cancellation } from "../../base/cancellation.js";
import { ByParentKeys, type Run, type RunListener } from "../../scheduler/index.js";
import type { SelectedBridge } from "../bridged-field.js";
import type { Execution } from "../execution.js";
import { parentFor } from "../results/failures.js";
import { claimResponse } from "../results/response-claims.js";
import { asError } from "./errors.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { Arrival, ResultBuilder } from "./result-builder.js";

const RUNS_PER_COUNT = 64;

export interface Gathered {
  builder: ResultBuilder;
  field: FieldPlan;
  execution: Execution;
  selected: SelectedBridge;
  sources: unknown[];
  /** Where each source stands in the response. */
  parents: Position[];
}

export function runBridge(gathered: Gathered): void {
  const { builder, field, execution, selected, sources, parents } = gathered;
  const runs: FieldRun[] = [];
  let prepared = 0;
  try {
    const tools = selected.field.resolveTools();
    const plan = selected.planFor(tools);
    // Hand-written code could tell that two parents were given the very same object.
    const mayShare = parents.length > 1 && execution.wiring.needs.size === 0;
    const shared = mayShare && plan.parentKeys && new ByParentKeys<FieldRun>(plan.parentKeys);
    for (; prepared < parents.length; prepared++) {
      const source = sources[prepared];
      const parent = parents[prepared]!;
      const entry = shared && parentFor(source) === source ? shared.entryFor(source) : undefined;
      if (entry?.value) {
        entry.value.parents.push(parent);
        continue;
      }
      const run = execution.newRun(plan, tools, source, builder.argumentsOf(field));
      if (builder.isMutation) run.cacheScope = String(parent.rootKeyOf(field.key));
      if (run.tally) run.fieldPath = parent.keysTo(field.key);
      const fieldRun = new FieldRun(gathered, run, [parent]);
      if (entry) entry.value = fieldRun;
      runs.push(fieldRun);
    }
  } catch (thrown) {
    // The arguments or the plan are at fault, and those are the same for all the parents.
    for (const parent of parents.slice(prepared)) builder.fill(field, asError(thrown), parent);
  }
  for (let index = 0; index < runs.length && !builder.isAbandoned; index++) {
    runs[index]!.start();
    // What has ended is counted before more is made, and can then be collected.
    runs[index] = undefined!;
    if (index % RUNS_PER_COUNT === RUNS_PER_COUNT - 1) builder.fillInArrivals();
  }
}

/** One run of a bridge, and the parents that get its result. */
class FieldRun implements RunListener, Arrival {
  constructor(
    private readonly gathered: Gathered,
    private readonly run: Run,
    readonly parents: Position[],
  ) {}

  start(): void {
    this.run.listener = this;
    this.run.start();
  }

  runEnded(): void {
    this.gathered.builder.arrive(this);
  }

  fillIn(): void {
    const { builder, field, execution } = this.gathered;
    const { run, parents } = this;
    if (run.writes) for (const parent of parents) builder.listUnshownWrites(run, field, parent);
    if (run.hasResponses && !execution.isDeferred) this.claimResponse();
    // Parents that share a run each get a copy.
    const mayAdopt = parents.length === 1 && run.hasSucceeded;
    const count = mayAdopt && (field.adopterFor(run.plan)?.(run.data) ?? false);
    if (count !== false) {
      builder.count(count);
      return builder.fillAsItIs(field, run.data, parents[0]!);
    }
    const value = this.valueOrError();
    for (const parent of parents) builder.fill(field, value, parent);
  }

  /** Each parent has a claim of its own, since a failure may take away some and not others. */
  private claimResponse(): void {
    const { builder, field } = this.gathered;
    for (const parent of this.parents) {
      const path = responsePathAsArray(parent.pathTo(field.key, field.value));
      claimResponse(builder.variableValues, this.run, path);
    }
  }

  private valueOrError(): unknown {
    const { builder, selected } = this.gathered;
    const { signal, halted } = this.run.request;
    // Only our own server passes one of these, and it has nobody left to tell.
    if (halted && signal instanceof Cancellation && signal.aborted) return builder.abandon();
    try {
      return selected.resultOf(this.run, false);
    } catch (thrown) {
      return asError(thrown);
    }
  }
}
