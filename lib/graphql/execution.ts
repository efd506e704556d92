import type { FieldNode, GraphQLResolveInfo } from "graphql";
import { Request } from "../scheduler/request.js";
import { includedFieldNodes, isCompiledQuery } from "./fields.js";
import type { BridgeTransformOptions } from "./options.js";
import { recordRequest } from "./tracing.js";
import type { Wiring } from "./wiring.js";

/** What the bridges of one GraphQL request share. */
export class Execution {
  readonly request: Request;
  readonly bridgeContext: unknown;
  private included: Map<readonly FieldNode[], readonly FieldNode[]> | undefined = undefined;

  constructor(
    readonly wiring: Wiring,
    context: unknown,
    readonly rootValue: unknown,
  ) {
    const { options } = wiring;
    this.request = new Request(options, signalOf(context, options));
    this.bridgeContext = (options.contextMapper ? options.contextMapper(context) : context) ?? {};
    if (this.bridgeContext instanceof Promise) {
      throw new TypeError("contextMapper must not be async: do that work in the server's context");
    }
  }

  fieldNodes(info: GraphQLResolveInfo): readonly FieldNode[] {
    const { fieldNodes } = info;
    if (fieldNodes.length === 1 || !isCompiledQuery(info)) return fieldNodes;
    this.included ??= new Map();
    if (!this.included.has(fieldNodes)) this.included.set(fieldNodes, includedFieldNodes(info));
    return this.included.get(fieldNodes)!;
  }
}

function signalOf(context: unknown, options: BridgeTransformOptions): AbortSignal | undefined {
  if (options.signalMapper) return options.signalMapper(context);
  return (context as { request?: { signal?: AbortSignal } } | undefined)?.request?.signal;
}

/**
 * Finds the execution that a resolver is called in. The context cannot tell, since a server may
 * reuse one. But every executor makes a new object of variables for each request, and the events
 * of a subscription, which may share that, each have their own root value.
 */
export class Executions {
  // Not a WeakMap, whose values outlive a minor collection: that tripled the cost of a request.
  private readonly key = Symbol("bridgeflow execution");

  constructor(private readonly wiringFor: (context: unknown) => Wiring) {}

  of(context: unknown, { variableValues, rootValue }: GraphQLResolveInfo): Execution {
    const known = (variableValues as Record<symbol, Execution | undefined>)[this.key];
    if (known && Object.is(known.rootValue, rootValue)) return known;

    const execution = new Execution(this.wiringFor(context), context, rootValue);
    Object.defineProperty(variableValues, this.key, { value: execution, configurable: true });
    if (execution.request.traceLog) recordRequest(context, variableValues, execution.request);
    return execution;
  }
}
