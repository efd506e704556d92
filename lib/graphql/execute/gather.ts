// A bridged field is not run where it is met. Its parents are gathered while the response is
// completed, and then the bridge runs for all of them, with no promise and no `info`.
import { asError } from "./errors.js";
import { resolveAndComplete } from "./fields.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { ResultBuilder } from "./result-builder.js";
import { runBridge, type Gathered } from "./run-bridge.js";

export class Gatherer {
  private waiting: Gathered[] = [];
  /** Made only for a second field, which most queries do not have. */
  private byField: Map<FieldPlan, Gathered> | undefined = undefined;

  constructor(private readonly builder: ResultBuilder) {}

  get hasWork(): boolean {
    return this.waiting.length > 0;
  }

  /** Gives what stands in the response for now. */
  add(field: FieldPlan, source: unknown, parent: Position): unknown {
    const first = this.waiting[0];
    let gathered = first?.field === field ? first : this.byField?.get(field);
    try {
      gathered ??= this.open(field);
    } catch (thrown) {
      return field.value.complete(field.value, asError(thrown), parent, field.key);
    }
    if (!gathered) return resolveAndComplete(field, field.bridge!.original, source, parent);

    gathered.sources.push(source);
    gathered.parents.push(parent);
    parent.hold();
    return null;
  }

  run(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    this.byField = undefined;
    for (const gathered of waiting) runBridge(gathered);
  }

  /** Undefined if this request's document has no bridge for the field. */
  private open(field: FieldPlan): Gathered | undefined {
    const { plan } = this.builder;
    const { executions, operation } = field.bridge!;
    const execution = this.builder.executions.in(executions);
    const bridged = execution.wiring.fields.get(operation);
    if (!bridged) return undefined;

    if (field.selected?.field !== bridged) {
      field.selected = bridged.selectedBy(plan.parts.query, field.nodes);
    }
    const gathered = {
      builder: this.builder,
      field,
      execution,
      selected: field.selected,
      sources: [],
      parents: [],
    };
    if (this.waiting.push(gathered) > 1) (this.byField ??= new Map()).set(field, gathered);
    return gathered;
  }
}
