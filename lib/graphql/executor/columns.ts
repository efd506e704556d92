// A bridged field is not run where it is met. Its parents are gathered while the response is
// completed, and then the bridge runs for all of them, with no promise and no `info`.
import { Cancellation } from "../../base/cancellation.js";
import type { Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import { entryFor, newEntry, type Entry } from "../../scheduler/calls/input-cache.js";
import { Pending, type Listener, type Outcome } from "../../scheduler/outcome.js";
import type { Run } from "../../scheduler/run.js";
import type { SelectedBridge } from "../bridged-field.js";
import type { Execution } from "../execution.js";
import { parentFor } from "../failures.js";
import { asError } from "./errors.js";
import { completeResolved } from "./fields.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { Arrival, Response } from "./respond.js";

interface Column {
  field: FieldPlan;
  execution: Execution;
  selected: SelectedBridge;
  sources: unknown[];
  parents: Position[];
}

export class Columns {
  private waiting: Map<FieldPlan, Column> | undefined = undefined;
  private latest: Column | undefined = undefined;

  constructor(private readonly response: Response) {}

  get hasWork(): boolean {
    return this.waiting !== undefined;
  }

  /** Gives what stands in the response for now. */
  add(field: FieldPlan, source: unknown, parent: Position): unknown {
    let column = this.latest?.field === field ? this.latest : this.waiting?.get(field);
    try {
      column ??= this.open(field);
    } catch (thrown) {
      return field.value.complete(field.value, asError(thrown), parent, field.key);
    }
    if (!column) return completeResolved(field, field.bridge!.original, source, parent);

    this.latest = column;
    column.sources.push(source);
    column.parents.push(parent);
    parent.hold();
    return null;
  }

  run(): void {
    const { waiting } = this;
    this.waiting = this.latest = undefined;
    if (waiting) for (const column of waiting.values()) this.runColumn(column);
  }

  /** Undefined if this request's document has no bridge for the field. */
  private open(field: FieldPlan): Column | undefined {
    const { args, variableValues, plan } = this.response;
    const { executions, operation } = field.bridge!;
    const execution = executions.of(args.contextValue, variableValues, args.rootValue);
    const bridged = execution.wiring.fields.get(operation);
    if (!bridged) return undefined;

    if (field.selected?.field !== bridged) {
      field.selected = bridged.selectedBy(plan.parts.query, field.nodes);
    }
    const column = { field, execution, selected: field.selected, sources: [], parents: [] };
    (this.waiting ??= new Map()).set(field, column);
    return column;
  }

  private runColumn({ field, execution, selected, sources, parents }: Column): void {
    const { response } = this;
    let index = 0;
    try {
      const tools = selected.field.resolveTools();
      // Hand-written code could tell that two parents were given the very same object.
      const mayShare = parents.length > 1 && execution.wiring.needs.size === 0;
      const keys = mayShare ? selected.planFor(tools).parentKeys : undefined;
      const shared = keys && newEntry();

      for (; index < parents.length; index++) {
        const parent = parents[index]!;
        const entry = shared && entryOf(shared, sources[index], keys);
        if (entry?.isFilled) {
          (entry.outcome as BridgeTask).parents.push(parent);
          continue;
        }
        const run = selected.newRun(execution, tools, sources[index], response.argumentsOf(field));
        if (response.isMutation) run.cacheScope = String(parent.rootKeyOf(field.key));
        const task = new BridgeTask(field, selected, run, [parent]);
        if (entry) Object.assign(entry, { isFilled: true, outcome: task });
        task.wake();
      }
    } catch (thrown) {
      // The arguments or the plan are at fault, and those are the same for all the parents.
      for (const parent of parents.slice(index)) response.fill(field, asError(thrown), parent);
    }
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
    let value = source;
    for (const key of path) value = (value as Fields)[key];
    return value;
  } catch {
    return undefined;
  }
}

/** One run of a bridge, and the parents that get its result. */
class BridgeTask implements Listener, Arrival {
  private outcome: Outcome = undefined;

  constructor(
    private readonly field: FieldPlan,
    private readonly selected: SelectedBridge,
    private readonly run: Run,
    readonly parents: Position[],
  ) {}

  wake(): void {
    this.outcome = this.run.advance();
    if (this.outcome instanceof Pending) this.outcome.listen(this);
    else this.parents[0]!.response.arrive(this);
  }

  fillIn(): void {
    const { signal, halted } = this.run.request;
    // Only our own server passes one of these, and it has nobody left to tell.
    if (halted && signal instanceof Cancellation && signal.aborted) {
      return this.parents[0]!.response.abandon();
    }

    let value: unknown;
    try {
      value = this.selected.answer(this.outcome, this.run, false);
    } catch (thrown) {
      value = asError(thrown);
    }
    for (const parent of this.parents) parent.response.fill(this.field, value, parent);
  }
}
