// A bridged field is not run where it is met. Its parents are gathered while the response is
// completed, and then the bridge runs for all of them, with no promise and no `info`.
import { asError } from "./errors.js";
import { completeResolved } from "./fields.js";
import type { FieldPlan } from "./plan.js";
import type { Position } from "./position.js";
import type { Response } from "./respond.js";
import { runColumn, type Column } from "./run-column.js";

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
    if (waiting) for (const column of waiting.values()) runColumn(column);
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
    const column = {
      response: this.response,
      field,
      execution,
      selected: field.selected,
      sources: [],
      parents: [],
    };
    (this.waiting ??= new Map()).set(field, column);
    return column;
  }
}
