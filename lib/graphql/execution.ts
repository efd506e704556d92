import type { FieldNode, GraphQLResolveInfo, OperationDefinitionNode } from "graphql";
import {
  RequestState,
  Run,
  type CallTally,
  type Plan,
  type ResolvedTools,
} from "../scheduler/index.js";
import { grantIn, type Grant } from "./access/grant.js";
import type { BridgeTransformOptions } from "./options.js";
import { includedFieldNodes, isCompiledQuery, queryOf } from "./resolve-info.js";
import { parentFor } from "./results/failures.js";
import type { Query } from "./selecting/query.js";
import type { Wiring } from "./wiring.js";

export const ON_REQUEST = Symbol("on request");
export const AS_PART = Symbol("as part");

/** A server of ours can ask, through its context, for the engine's side of a request. */
export interface WatchedContext {
  [ON_REQUEST]?: ((request: RequestState) => void) | undefined;
  /** Makes it one part of a query with `@defer`. The first part to run a bridge makes the request. */
  [AS_PART]?: { tally: CallTally; isDeferred: boolean; request(): RequestState | undefined };
}

export interface ExecutionStart {
  context: unknown;
  variableValues: object;
  /** What tells the events of a subscription apart. */
  event: unknown;
  isMutation: boolean;
}

/** What the bridges of one GraphQL request share. */
export class Execution {
  readonly request: RequestState;
  readonly bridgeContext: unknown;
  readonly event: unknown;
  readonly tally: CallTally | undefined;
  /** It is a part that comes after the headers. */
  readonly isDeferred: boolean;
  private readonly grant: Grant | undefined;
  private query: Query | undefined = undefined;
  private operation: OperationDefinitionNode | undefined = undefined;
  private included: Map<readonly FieldNode[], readonly FieldNode[]> | undefined = undefined;

  constructor(
    readonly wiring: Wiring,
    { context, event, isMutation }: ExecutionStart,
  ) {
    const { options } = wiring;
    this.event = event;
    this.grant = grantIn(context);
    const watched = context as WatchedContext | undefined;
    const begun = watched?.[AS_PART]?.request();
    this.tally = watched?.[AS_PART]?.tally;
    this.isDeferred = watched?.[AS_PART]?.isDeferred === true;
    // A mutation that has begun runs to its end, whoever is left to hear of it.
    this.request =
      begun ?? new RequestState(options, isMutation ? undefined : signalOf(context, options));
    if (!begun) watched?.[ON_REQUEST]?.(this.request);
    this.bridgeContext = (options.contextMapper ? options.contextMapper(context) : context) ?? {};
    if (this.bridgeContext instanceof Promise) {
      // Left unhandled, its rejection would end the process.
      this.bridgeContext.catch(() => {});
      throw new TypeError("contextMapper must not be async: do that work in the server's context");
    }
  }

  newRun(plan: Plan, tools: ResolvedTools, parent: unknown, input: unknown): Run {
    const run = new Run(this.request, plan, tools);
    run.tally = this.tally;
    run.input = input;
    run.context = this.bridgeContext;
    if (plan.readsCaller) this.request.hasReadCaller = true;
    if (plan.readsParent) run.parent = parentFor(parent);
    return run;
  }

  queryOf(info: GraphQLResolveInfo): Query {
    // A resolver may hand another operation to a bridged field, along with its own variables.
    if (!this.query || this.operation !== info.operation) {
      this.query = queryOf(info, this.grant);
      this.operation = info.operation;
    }
    return this.query;
  }

  fieldNodes(info: GraphQLResolveInfo): readonly FieldNode[] {
    const { fieldNodes } = info;
    if (fieldNodes.length === 1 || !isCompiledQuery(info)) return fieldNodes;
    this.included ??= new Map();
    if (!this.included.has(fieldNodes)) {
      this.included.set(fieldNodes, includedFieldNodes(info, this.queryOf(info)));
    }
    return this.included.get(fieldNodes)!;
  }
}

function signalOf(context: unknown, options: BridgeTransformOptions): AbortSignal | undefined {
  if (options.signalMapper) return options.signalMapper(context);
  return (context as { request?: { signal?: AbortSignal } } | undefined)?.request?.signal;
}
