// A bridged field is not run where it is met. Its parents are gathered while the response is
// completed, and then the bridge runs for all of them, with no promise and no `info`.
import type { Execution, Executions } from "../execution.js";
import { asError } from "./errors.js";
import { completeResolved } from "./fields.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { Response } from "./respond.js";
import { runColumn, type Column } from "./run-column.js";

export class Columns {
  private waiting: Column[] = [];
  /** Made only for a second field, which most queries do not have. */
  private byField: Map<FieldPlan, Column> | undefined = undefined;
  /** One for each `bridgeTransform` that the schema went through. */
  private readonly kept: { executions: Executions; execution: Execution }[] = [];
  private isShared = false;

  constructor(private readonly response: Response) {}

  get hasWork(): boolean {
    return this.waiting.length > 0;
  }

  /** Gives what stands in the response for now. */
  add(field: FieldPlan, source: unknown, parent: Position): unknown {
    const first = this.waiting[0];
    let column = first?.field === field ? first : this.byField?.get(field);
    try {
      column ??= this.open(field);
    } catch (thrown) {
      return field.value.complete(field.value, asError(thrown), parent, field.key);
    }
    if (!column) return completeResolved(field, field.bridge!.original, source, parent);

    column.sources.push(source);
    column.parents.push(parent);
    parent.hold();
    return null;
  }

  run(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    this.byField = undefined;
    for (const column of waiting) runColumn(column);
  }

  /** Whoever gets an `info` may call a bridge's resolver with it, which must find the same execution. */
  shareExecutions(): void {
    if (this.isShared) return;
    this.isShared = true;
    const { variableValues } = this.response;
    for (const { executions, execution } of this.kept) executions.mark(variableValues, execution);
  }

  /** Undefined if this request's document has no bridge for the field. */
  private open(field: FieldPlan): Column | undefined {
    const { plan } = this.response;
    const { executions, operation } = field.bridge!;
    const execution = this.executionIn(executions);
    const bridged = execution.wiring.fields.get(operation);
    if (!bridged) return undefined;

    if (field.selected?.field !== bridged) {
      field.selected = bridged.selectedBy(plan.parts.query, field.nodes);
    }
    const column = {
      response: this.response,
      field,
      execution,
      selected: field.selected,
      sources: [],
      parents: [],
    };
    if (this.waiting.push(column) > 1) (this.byField ??= new Map()).set(field, column);
    return column;
  }

  private executionIn(executions: Executions): Execution {
    for (const kept of this.kept) if (kept.executions === executions) return kept.execution;
    const { args, variableValues } = this.response;
    const { contextValue, rootValue } = args;
    const execution = this.isShared
      ? executions.of(contextValue, variableValues, rootValue)
      : executions.begin(contextValue, variableValues, rootValue);
    this.kept.push({ executions, execution });
    return execution;
  }
}
