import type { ExecutionArgs, ExecutionResult } from "graphql";

/** Runs a valid operation. Tracing and the like wrap one of these in another. */
export type Execute = (args: ExecutionArgs) => ExecutionResult | Promise<ExecutionResult>;
