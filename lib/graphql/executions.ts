// How a resolver, or our own executor, finds the execution of the request that it is in.
import type { ExecutionArgs, GraphQLFieldResolver } from "graphql";
import { Execution, type ExecutionStart } from "./execution.js";
import { recordRequest } from "./tracing.js";
import type { Wiring } from "./wiring.js";

/**
 * Finds the execution that a resolver is called in. The context cannot tell, since a server may
 * reuse one. But every executor makes a new object of variables for each request, and the events
 * of a subscription, which may share that, are told apart by `eventOf`.
 */
export class Executions {
  // Not a WeakMap, whose values outlive a minor collection: that tripled the cost of a request.
  private readonly key = Symbol("bridgeflow execution");

  constructor(readonly wiringFor: (context: unknown) => Wiring) {}

  of(start: ExecutionStart): Execution {
    const { variableValues, event } = start;
    const known = (variableValues as Record<symbol, Execution | undefined>)[this.key];
    if (known && Object.is(known.event, event)) return known;
    return this.mark(variableValues, this.begin(start));
  }

  /** Our own executor keeps what this gives, and marks it only once a resolver could look. */
  begin(start: ExecutionStart): Execution {
    const { context, variableValues } = start;
    const execution = new Execution(this.wiringFor(context), start);
    if (execution.request.traceLog) recordRequest(context, variableValues, execution.request);
    return execution;
  }

  mark(variableValues: object, execution: Execution): Execution {
    Object.defineProperty(variableValues, this.key, { value: execution, configurable: true });
    return execution;
  }
}

/** What is behind a resolver that `bridgeTransform` made. */
export interface BridgeResolver {
  executions: Executions;
  operation: string;
  /** For a request whose document has no such bridge. */
  original: GraphQLFieldResolver<unknown, unknown>;
}

/** Our own executor looks here, and runs the bridge without calling the resolver. */
export const bridgeResolvers = new WeakMap<object, BridgeResolver>();

/**
 * What the bridges of one response share: one `Execution` for each `bridgeTransform` that the
 * schema went through. They stay private until a resolver gets an `info`, since with that it can
 * call a bridge's resolver itself, which must find the same execution.
 */
export class ResponseExecutions {
  private readonly kept: { executions: Executions; execution: Execution }[] = [];
  private isShared = false;

  constructor(
    private readonly args: ExecutionArgs,
    private readonly variableValues: object,
    private readonly isMutation: boolean,
  ) {}

  in(executions: Executions): Execution {
    for (const kept of this.kept) if (kept.executions === executions) return kept.execution;
    const { args, variableValues, isMutation } = this;
    const start = { context: args.contextValue, variableValues, event: args.rootValue, isMutation };
    const execution = this.isShared ? executions.of(start) : executions.begin(start);
    this.kept.push({ executions, execution });
    return execution;
  }

  shareWithResolvers(): void {
    if (this.isShared) return;
    this.isShared = true;
    for (const { executions, execution } of this.kept) {
      executions.mark(this.variableValues, execution);
    }
  }
}
