// `JSON.parse` rounds an integer beyond 2^53. In a variable, it gets the value that it would have
// as a literal of the same type:
//
//     ID, BigInt                               its digits, as text
//     JSON, or any scalar with no input code   a BigInt
//     any other                                the rounded number
import { getNamedType, isInputObjectType, typeFromAST } from "graphql";
import type { GraphQLNamedType, GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { Fields } from "../../base/values.js";
import { integerInJson, takesJson } from "../../graphql/big-int.js";
import { variablesTooDeep } from "./refusal.js";

/** For variables that may be rounded: the same as `parseJson` reads them, with long integers as text. */
export const unroundedVariables = new WeakMap<object, unknown>();

/** A loop, because a client chooses how deep the variables are. */
export function mayBeRounded(variables: unknown): variables is object {
  if (typeof variables !== "object" || variables === null) return false;
  let pending: Fields[] | undefined;
  for (let next = variables as Fields | undefined; next; next = pending?.pop()) {
    for (const value of Array.isArray(next) ? next : Object.values(next)) {
      if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
      if (typeof value === "object" && value !== null) (pending ??= []).push(value as Fields);
    }
  }
  return false;
}

/** Changes the variables, if they are among `unroundedVariables`. */
export function restoreDigits(
  variables: Fields,
  operation: OperationDefinitionNode,
  schema: GraphQLSchema,
): void {
  const unrounded = unroundedVariables.get(variables) as Fields | undefined;
  if (unrounded === undefined) return;
  try {
    for (const { variable, type } of operation.variableDefinitions ?? []) {
      const name = variable.name.value;
      if (!Object.hasOwn(variables, name)) continue;
      const namedType = getNamedType(typeFromAST(schema, type));
      variables[name] = withDigits(variables[name], unrounded[name], namedType);
    }
  } catch (error) {
    throw error instanceof RangeError ? variablesTooDeep() : error;
  }
}

function withDigits(value: unknown, unrounded: unknown, type?: GraphQLNamedType): unknown {
  if (typeof value === "number" && typeof unrounded === "string") {
    if (type?.name === "ID" || type?.name === "BigInt") return unrounded;
    return takesJson(type) ? integerInJson(unrounded) : value;
  }
  if (typeof value !== "object" || value === null) return value;

  const inputFields = !Array.isArray(value) && isInputObjectType(type) && type.getFields();
  for (const [key, item] of Object.entries(value)) {
    const itemType = inputFields ? getNamedType(inputFields[key]?.type) : type;
    (value as Fields)[key] = withDigits(item, (unrounded as Fields)[key], itemType);
  }
  return value;
}
