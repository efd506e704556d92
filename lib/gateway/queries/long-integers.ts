// `JSON.parse` rounds an integer beyond 2^53. In a variable, it gets the value that it would have
// as a literal of the same type:
//
//     Int, Float           the rounded number
//     ID, BigInt           its digits, as text
//     JSON                 a BigInt, unless it fits a number
//     any other scalar     text, unless it fits a number
import {
  getNamedType,
  isInputObjectType,
  isScalarType,
  isSpecifiedScalarType,
  typeFromAST,
} from "graphql";
import type { GraphQLNamedType, GraphQLSchema, OperationDefinitionNode } from "graphql";
import type { Fields } from "../../base/values.js";
import { fitsNumber, keepingDigits } from "../../graphql/schema/long-integers.js";
import { variablesTooDeep } from "../answers/refusal.js";

/** In `JSON` an integer must reach the upstream as a number, and our own responses can hold a BigInt. */
export function takeBigIntsInJson(schema: GraphQLSchema): GraphQLSchema {
  const json = schema.getType("JSON");
  if (isScalarType(json)) json.parseLiteral = keepingDigits(json, BigInt).parseLiteral;
  return schema;
}

/** By a request's variables as `JSON.parse` read them: the same, but with long integers as text. */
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
    if (!isScalarType(type) || isSpecifiedScalarType(type) || fitsNumber(unrounded)) return value;
    return type.name === "JSON" ? BigInt(unrounded) : unrounded;
  }
  if (typeof value !== "object" || value === null) return value;

  const inputFields = !Array.isArray(value) && isInputObjectType(type) && type.getFields();
  for (const [key, item] of Object.entries(value)) {
    const itemType = inputFields ? getNamedType(inputFields[key]?.type) : type;
    (value as Fields)[key] = withDigits(item, (unrounded as Fields)[key], itemType);
  }
  return value;
}
