import {
  GraphQLError,
  GraphQLScalarType,
  Kind,
  valueFromASTUntyped,
  type GraphQLScalarTypeConfig,
  type ValueNode,
} from "graphql";
import { parseJson } from "../base/json.js";
import type { Fields } from "../base/values.js";

const identity = new GraphQLScalarType({ name: "Any" }).parseValue;

type Parsers = Pick<GraphQLScalarTypeConfig<unknown, unknown>, "parseValue" | "parseLiteral">;

const PARSERS = new Map<string, Parsers>([
  ["BigInt", { parseValue: refuseRounded, parseLiteral: parseInteger }],
  ["JSON", { parseValue: identity, parseLiteral: parseAnything }],
]);

/** A `scalar BigInt` or `scalar JSON` with no code behind it would round a long integer on its way in. */
export function keepingDigits(type: GraphQLScalarType): GraphQLScalarType {
  const parsers = PARSERS.get(type.name);
  if (!parsers || type.parseValue !== identity) return type;
  const { name, description, specifiedByURL, extensions, astNode, extensionASTNodes } = type;
  return new GraphQLScalarType({
    ...{ name, description, specifiedByURL, extensions, astNode, extensionASTNodes },
    serialize: type.serialize,
    ...parsers,
  });
}

function parseInteger(node: ValueNode, variables?: Fields | null): unknown {
  return node.kind === Kind.INT ? parseJson(node.value) : valueFromASTUntyped(node, variables);
}

/** An integer that no number can hold becomes a BigInt, which `httpCall` sends as it was written. */
function parseAnything(node: ValueNode, variables?: Fields | null): unknown {
  if (node.kind === Kind.LIST) return node.values.map((item) => parseAnything(item, variables));
  if (node.kind === Kind.OBJECT) {
    const object = Object.create(null) as Fields;
    for (const { name, value } of node.fields) object[name.value] = parseAnything(value, variables);
    return object;
  }
  const value = valueFromASTUntyped(node, variables);
  if (node.kind !== Kind.INT) return value;
  const digits = BigInt(node.value);
  return Number.isFinite(value) && BigInt(value as number) === digits ? value : digits;
}

function refuseRounded(value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new GraphQLError("A number beyond 2^53 may have lost digits. Give it as a string.");
}
