// A GraphQL executor that plans an operation once. graphql-js defines what it must answer.
//
//   prepare.ts   finds the plan of a request     result-builder.ts  runs it, and waits
//   plan.ts      says what each field is         fields.ts          executes a field
//   complete.ts  completes any value             generate.ts        writes code for plain objects
//   gather.ts    gathers a bridge's parents      run-bridge.ts      runs it for each of them
//   adopt.ts     spares a bridge's rows a copy   json.ts            writes the result
import { assertValidSchema, execute, type ExecutionArgs, type ExecutionResult } from "graphql";
import { denial, grantIn } from "../access/grant.js";
import { prepare } from "./prepare.js";
import { executeOperation } from "./result-builder.js";

export { isValueError } from "./errors.js";
export { JsonTooLong } from "./json-buffer.js";
export { stringifyResult } from "./json.js";

/** Takes and returns what graphql-js's `execute` does. */
export function executeGraphQL(args: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> {
  assertValidSchema(args.schema);
  const prepared = prepare(args);
  // graphql-js knows nothing of access rules.
  if (!prepared && grantIn(args.contextValue)?.deniesSome) return { errors: [denial()] };
  if (!prepared) return execute(args) as ExecutionResult | Promise<ExecutionResult>;
  return "errors" in prepared ? prepared : executeOperation(prepared, args);
}
