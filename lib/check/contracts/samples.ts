// Follows one real answer through the bridges, to learn which of its fields they read.
import type { GraphQLSchema } from "graphql";
import type { Check } from "../check.js";
import { checkAgainstSchema } from "../schema.js";
import { Contracts, type Sample } from "./contracts.js";
import { checkCalls } from "./index.js";
import { parentTypes } from "./parent-types.js";

/** Each field that is read gets a call of its `onRead`. The findings of the check mean nothing. */
export function followAnswer(check: Check, schema: GraphQLSchema, sample: Sample): void {
  check.contracts = Contracts.ofSample(sample);
  check.contracts.parentOf = parentTypes(check, schema);
  checkCalls(check, schema);
  checkAgainstSchema(check, schema);
}
