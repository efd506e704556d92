// Follows one real answer through the bridges, to learn which of its fields they read.
import type { GraphQLSchema } from "graphql";
import type { CallNode } from "../../graph/model.js";
import type { Check } from "../check.js";
import { checkAgainstSchema } from "../schema.js";
import { Contracts } from "./contracts.js";
import { checkCalls } from "./index.js";
import type { DataType } from "./model.js";
import { parentTypes } from "./parent-types.js";

/** Each field that is read gets a call of its `onRead`. The findings of the check mean nothing. */
export function followAnswer(
  check: Check,
  schema: GraphQLSchema,
  call: CallNode,
  answer: DataType,
): void {
  check.contracts = Contracts.ofSample(call, answer);
  check.contracts.parentOf = parentTypes(check, schema);
  checkCalls(check, schema);
  checkAgainstSchema(check, schema);
}
