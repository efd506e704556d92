// A GraphQL executor that plans an operation once. graphql-js defines what it must answer.
//
//   operations.ts  finds the plan of a request     respond.ts     runs it, and waits
//   plan.ts        says what each field is         complete.ts    fits any value to its type
//   generate.ts    writes code for plain objects   adopt.ts       spares a bridge's rows a copy
//   gather.ts      gathers a bridge's parents      run-bridge.ts  runs it for all of them
import { assertValidSchema, execute, type ExecutionArgs, type ExecutionResult } from "graphql";
import { canCompile } from "../../scheduler/executors/index.js";
import { prepare } from "./prepare.js";
import { respond } from "./respond.js";

export { isValueError } from "./errors.js";
export { stringifyResult } from "./json.js";

/** Takes and returns what graphql-js's `execute` does. */
export function executeGraphQL(args: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> {
  assertValidSchema(args.schema);
  const prepared = canCompile() ? prepare(args) : undefined;
  if (!prepared) return execute(args) as ExecutionResult | Promise<ExecutionResult>;
  return "errors" in prepared ? prepared : respond(prepared, args);
}
