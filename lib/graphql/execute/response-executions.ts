import type { ExecutionArgs } from "graphql";
import type { Execution, Executions } from "../execution.js";

/**
 * What the bridges of one response share: one `Execution` for each `bridgeTransform` that the
 * schema went through. They stay private until a resolver gets an `info`, since with that it can
 * call a bridge's resolver itself, which must find the same execution.
 */
export class ResponseExecutions {
  /** Whether a bridge may have failed in part. Until then, no parent needs to be looked up. */
  mayHoldFailures = false;
  private readonly kept: { executions: Executions; execution: Execution }[] = [];
  private isShared = false;

  constructor(
    private readonly args: ExecutionArgs,
    private readonly variableValues: object,
  ) {}

  in(executions: Executions): Execution {
    for (const kept of this.kept) if (kept.executions === executions) return kept.execution;
    const { contextValue, rootValue } = this.args;
    const execution = this.isShared
      ? executions.of(contextValue, this.variableValues, rootValue)
      : executions.begin(contextValue, this.variableValues, rootValue);
    this.kept.push({ executions, execution });
    return execution;
  }

  shareWithResolvers(): void {
    if (this.isShared) return;
    this.isShared = this.mayHoldFailures = true;
    for (const { executions, execution } of this.kept) {
      executions.mark(this.variableValues, execution);
    }
  }
}
