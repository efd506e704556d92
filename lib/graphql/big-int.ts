import {
  GraphQLError,
  GraphQLScalarType,
  Kind,
  valueFromASTUntyped,
  type ValueNode,
} from "graphql";
import { parseJson } from "../base/json.js";
import type { Fields } from "../base/values.js";

const identity = new GraphQLScalarType({ name: "Any" }).parseValue;

/**
 * A `scalar BigInt` with no code behind it would round a long integer on its way in. Here a literal
 * arrives as text instead, and a variable that JSON has rounded already is refused.
 */
export function keepingDigits(type: GraphQLScalarType): GraphQLScalarType {
  if (type.name !== "BigInt" || type.parseValue !== identity) return type;
  const { name, description, specifiedByURL, extensions, astNode, extensionASTNodes } = type;
  return new GraphQLScalarType({
    ...{ name, description, specifiedByURL, extensions, astNode, extensionASTNodes },
    serialize: type.serialize,
    parseValue: refuseRounded,
    parseLiteral: (node: ValueNode, variables?: Fields | null): unknown =>
      node.kind === Kind.INT ? parseJson(node.value) : valueFromASTUntyped(node, variables),
  });
}

function refuseRounded(value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new GraphQLError("A number beyond 2^53 may have lost digits. Give it as a string.");
}
