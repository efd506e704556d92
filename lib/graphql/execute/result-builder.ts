// Runs a plan. All that needs no waiting is completed depth first, as graphql-js does. Whatever
// arrives later is filled into its own position, so a slow field holds back nothing but itself.
import { getArgumentValues, OperationTypeNode, responsePathAsArray } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLError, GraphQLResolveInfo } from "graphql";
import { Cancellation } from "../../base/cancellation.js";
import { setField, type Fields } from "../../base/values.js";
import type { Run } from "../../scheduler/index.js";
import { ResponseExecutions } from "../executions.js";
import { settleClaims } from "../results/response-claims.js";
import { unshownErrors } from "../results/unshown-writes.js";
import { budgetIn, type Budget } from "./budget.js";
import { completeOrHandleError, type Destination } from "./complete.js";
import { asError, handleFieldError } from "./errors.js";
import { executeField } from "./fields.js";
import { Gatherer } from "./gather.js";
import type { FieldPlan, OperationPlan, ValuePlan } from "./plan.js";
import { Position } from "./position.js";
import type { Prepared } from "./prepare.js";
import { IS_17, laterInfo } from "./versions.js";

/** Something that was waited for, and can now go into the response. */
export interface Arrival {
  fillIn(): void;
}

type Continuation = (destination: Destination, value: unknown) => unknown;

/**
 * The specification's ExecuteQuery and ExecuteMutation: execute the root selection set, all at once
 * for a query and field by field for a mutation, and give the data with any errors.
 */
export function executeOperation(
  { plan, variableValues }: Prepared,
  args: ExecutionArgs,
): ExecutionResult | Promise<ExecutionResult> {
  const builder = new ResultBuilder(plan, args, variableValues);
  return builder.advance() ? builder.result() : builder.resultWhenDone();
}

/** One response in the making. */
export class ResultBuilder {
  readonly errors: GraphQLError[] = [];
  readonly gatherer: Gatherer = new Gatherer(this);
  readonly executions: ResponseExecutions;
  readonly isMutation: boolean;
  private readonly budget: Budget;
  /** Whether any position has been nulled. Until then, none needs to ask those above it. */
  hasNulls = false;

  private readonly root: Position = new Position(this, undefined, "", undefined);
  private readonly data: Fields = {};
  private startedFields = 0;
  private isAnswered = false;
  isAbandoned = false;
  /** Whether what is being completed has come without any waiting. */
  private isSynchronous = false;
  /** The nulled positions whose open values are still waited for. */
  private draining: Set<Position> | undefined = undefined;
  private arrivals: Arrival[] = [];
  private wake: (() => void) | undefined = undefined;
  private ending: Cancellation | undefined = undefined;

  constructor(
    readonly plan: OperationPlan,
    readonly args: ExecutionArgs,
    readonly variableValues: object,
  ) {
    this.isMutation = plan.parts.operation.operation === OperationTypeNode.MUTATION;
    this.executions = new ResponseExecutions(args, variableValues, this.isMutation);
    this.budget = budgetIn(args.contextValue);
    this.count(plan.root.fields.length);
    this.root.container = this.data;
  }

  /** Does all that can be done now, and says whether the response is complete. */
  advance(): boolean {
    const { root } = this;
    const { fields } = this.plan.root;
    if (this.arrivals.length > 0) this.fillInArrivals();
    this.isSynchronous = true;
    do {
      while (this.mayStartField()) this.startField(fields[this.startedFields++]!);
      this.gatherer.run();
      if (this.arrivals.length > 0) this.fillInArrivals();
    } while (this.mayStartField() || this.gatherer.hasWork || this.arrivals.length > 0);
    this.isSynchronous = false;
    return (root.isNulled || root.open === 0) && this.isDrained();
  }

  /**
   * As in graphql-js, a synchronous failure waits for the fields that were started beside it, since
   * the server may take their context away once it has answered. A later failure waits for none.
   */
  noteFailureOf(position: Position): void {
    const isBeingBuilt = position.container === undefined;
    if (!isBeingBuilt && !this.isSynchronous) this.draining?.delete(position);
    else if (position.open > 0 && this.isWaitedFor(position)) {
      (this.draining ??= new Set()).add(position);
    }
  }

  private isWaitedFor(position: Position): boolean {
    if (this.draining?.has(position)) return true;
    return !position.isNulled && (!position.parent || this.isWaitedFor(position.parent));
  }

  private isDrained(): boolean {
    if (!this.draining || this.isAbandoned) return true;
    for (const position of this.draining) {
      if (position.open > 0) return false;
      this.draining.delete(position);
    }
    return true;
  }

  /** A loop of its own, so that the work keeps the request's async context whoever wakes it. */
  async resultWhenDone(): Promise<ExecutionResult> {
    do {
      await new Promise<void>((wake) => (this.wake = wake));
      this.wake = undefined;
    } while (!this.advance());
    return this.result();
  }

  result(): ExecutionResult {
    const data = this.root.isNulled ? null : this.data;
    settleClaims(this.variableValues, data);
    // What still arrives from under a nulled field must not change the answer.
    this.root.nullify();
    this.isAnswered = true;
    if (IS_17) (this.ending ??= new Cancellation()).cancel(undefined);
    return this.errors.length === 0 ? { data } : { errors: this.errors, data };
  }

  /** Ends it with no data, rather than with an error for each field that is still open. */
  abandon(): void {
    this.isAbandoned = true;
    this.root.nullify();
  }

  /**
   * Counts the fields or items of a value, and says whether to leave it out. Past the budget a
   * query stops, and a mutation goes only where it has writes to make.
   */
  spend(count: number, { field }: ValuePlan): boolean {
    if (this.count(count)) return false;
    return !this.isMutation || !this.budget.allowsDetour(count, field.nodes);
  }

  /** For values that are there already. Says whether they are within the budget. */
  count(count: number): boolean {
    if ((this.budget.valuesLeft -= count) >= 0) return true;
    if (!this.isMutation) this.abandon();
    return false;
  }

  /** Counts it instead if the answer has enough. The client must learn of a write that stays. */
  omitsError(error: unknown): boolean {
    if (this.errors.length < this.budget.maxErrors) return false;
    if ((error as Partial<GraphQLError> | null)?.extensions?.undone === false) return false;
    this.budget.omittedErrors++;
    return true;
  }

  /** Keeps the destination open until the promise settles. Gives the null that stands in it until then. */
  wait(destination: Destination, promise: PromiseLike<unknown>, next: Continuation): null {
    const arrive = (go: () => unknown): void => {
      this.arrive({ fillIn: () => this.fillWith(destination, go) });
    };
    const { plan, parent, key } = destination;
    Promise.resolve(promise).then(
      (value) => arrive(() => next(destination, value)),
      (thrown) => arrive(() => completeOrHandleError(plan, asError(thrown), parent, key)),
    );
    parent.hold();
    return null;
  }

  arrive(arrival: Arrival): void {
    const isFirst = this.arrivals.push(arrival) === 1;
    // Work under a nulled field goes on, as in graphql-js, or its promises would reject unheard.
    if (this.isAnswered && isFirst && !this.isAbandoned) queueMicrotask(() => this.advance());
    this.wake?.();
    this.wake = undefined;
  }

  /** Completes the value of a field whose parent has been held for it. */
  fill({ value: plan, key }: FieldPlan, value: unknown, parent: Position): void {
    if (this.isAbandoned) return;
    const counts = parent.isInResponse;
    try {
      const completed = plan.complete(plan, value, parent, key);
      if (counts) parent.container![key] = completed;
    } catch (error) {
      if (counts) this.propagate(parent, error as GraphQLError);
    }
    parent.release();
  }

  /** The same, for a value that is complete already. */
  fillAsItIs({ key }: FieldPlan, value: unknown, parent: Position): void {
    if (this.isAbandoned) return;
    if (parent.isInResponse) parent.container![key] = value;
    parent.release();
  }

  /** `complete` gives what stands in the destination, or throws the destination's error. */
  private fillWith(destination: Destination, complete: () => unknown): void {
    const { parent, key } = destination;
    const counts = parent.isInResponse;
    try {
      const completed = orFailure(destination, complete);
      if (counts) parent.container![key] = completed;
    } catch (error) {
      if (counts) this.propagate(parent, error as GraphQLError);
    }
    parent.release();
  }

  listUnshownWrites(run: Run, field: FieldPlan, parent: Position): void {
    const { query } = this.plan.parts;
    const path = responsePathAsArray(parent.pathTo(field.key, field.value));
    for (const error of unshownErrors(run, { query, nodes: field.nodes, path })) {
      this.errors.push(error);
    }
  }

  argumentsOf({ definition, nodes }: FieldPlan): Fields {
    if (definition.args.length === 0 && !IS_17) return {};
    const { hideSuggestions } = this.args as { hideSuggestions?: boolean };
    const coerce = getArgumentValues as (...parameters: unknown[]) => Fields;
    return coerce(definition, nodes[0], this.variableValues, undefined, hideSuggestions);
  }

  infoFor(field: FieldPlan, parent: Position): GraphQLResolveInfo {
    this.executions.shareWithResolvers();
    const { schema, operation, query } = this.plan.parts;
    const info: GraphQLResolveInfo = {
      fieldName: field.definition.name,
      fieldNodes: field.nodes,
      returnType: field.definition.type,
      parentType: field.parentType,
      path: parent.pathTo(field.key, field.value),
      schema,
      fragments: query.fragments,
      rootValue: this.args.rootValue,
      operation,
      variableValues: this.variableValues as Fields,
    };
    if (!IS_17) return info;
    return { ...info, ...laterInfo(() => (this.ending ??= new Cancellation()).signal) };
  }

  /** A mutation starts only when all of the one before it is complete. */
  private mayStartField(): boolean {
    const { root } = this;
    if (this.startedFields === this.plan.root.fields.length || root.isNulled) return false;
    return !this.isMutation || root.open === 0;
  }

  private startField(field: FieldPlan): void {
    try {
      setField(this.data, field.key, executeField(field, this.args.rootValue, this.root));
    } catch (error) {
      this.propagate(this.root, error as GraphQLError);
    }
  }

  fillInArrivals(): void {
    const { arrivals } = this;
    this.arrivals = [];
    for (const arrival of arrivals) arrival.fillIn();
  }

  /** Carries the failure of a position up to the nearest one where null may stand. */
  private propagate(failed: Position, error: GraphQLError): void {
    const { parent, plan, key } = failed;
    failed.nullify();
    if (parent && plan!.isNonNull) return this.propagate(parent, error);
    if (parent) parent.container![key] = null;
    if (!this.omitsError(error)) this.errors.push(error);
  }
}

function orFailure({ plan, parent, key }: Destination, complete: () => unknown): unknown {
  try {
    return complete();
  } catch (thrown) {
    return handleFieldError(plan, thrown, parent, key);
  }
}
