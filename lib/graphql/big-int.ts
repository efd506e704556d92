import {
  GraphQLError,
  GraphQLScalarType,
  isScalarType,
  Kind,
  valueFromASTUntyped,
  type GraphQLNamedType,
  type GraphQLScalarTypeConfig,
  type ValueNode,
} from "graphql";
import { parseJson } from "../base/json.js";
import type { Fields } from "../base/values.js";

const WITHOUT_CODE = new GraphQLScalarType({ name: "Any" });

/** The ways in. Only graphql 17 has the last three. */
const INPUT_METHODS = [
  "parseValue",
  "parseLiteral",
  "coerceInputValue",
  "coerceInputLiteral",
  "valueToLiteral",
];

type Parsers = Pick<GraphQLScalarTypeConfig<unknown, unknown>, "parseValue" | "parseLiteral">;

const BIG_INT: Parsers = { parseValue: refuseRounded, parseLiteral: parseInteger };
const ANY_JSON: Parsers = { parseValue: WITHOUT_CODE.parseValue, parseLiteral: parseAnything };

/** A scalar with no input code would round a long integer on its way in. */
export function keepingDigits(type: GraphQLScalarType): GraphQLScalarType {
  if (hasInputCode(type)) return type;
  const parsers = type.name === "BigInt" ? BIG_INT : ANY_JSON;
  // graphql 17 would prefer the old type's `coerceInputValue` to the new `parseValue`.
  const config = { ...type.toConfig(), ...parsers, coerceInputValue: parsers.parseValue };
  return new GraphQLScalarType(config);
}

/** Whether a long integer in a value of this type is what `integerInJson` makes of it. */
export function takesJson(type: GraphQLNamedType | undefined): boolean {
  return isScalarType(type) && (type.name === "JSON" || type.parseLiteral === parseAnything);
}

/** Each scalar gets a default `parseLiteral` of its own, so only the source text tells a default. */
function hasInputCode(type: GraphQLScalarType): boolean {
  return INPUT_METHODS.some(
    (name) => String(Reflect.get(type, name)) !== String(Reflect.get(WITHOUT_CODE, name)),
  );
}

/**
 * An integer inside a `JSON` value. It is a number if that both holds and prints these digits, and
 * otherwise a BigInt, which `httpCall` sends as it was written.
 *
 *     9007199254740992       a number
 *     9007199254740993       a BigInt, since no number holds it
 *     1152921504606846976    a BigInt, since the number prints as 1152921504606847000
 */
export function integerInJson(digits: string): number | bigint {
  const number = Number(digits);
  if (Number.isSafeInteger(number)) return number;
  const exact = BigInt(digits);
  return String(number) === digits && BigInt(number) === exact ? number : exact;
}

function parseInteger(node: ValueNode, variables?: Fields | null): unknown {
  return node.kind === Kind.INT ? parseJson(node.value) : valueFromASTUntyped(node, variables);
}

function parseAnything(node: ValueNode, variables?: Fields | null): unknown {
  if (node.kind === Kind.LIST) return node.values.map((item) => parseAnything(item, variables));
  if (node.kind === Kind.OBJECT) {
    const object = Object.create(null) as Fields;
    for (const { name, value } of node.fields) object[name.value] = parseAnything(value, variables);
    return object;
  }
  return node.kind === Kind.INT ? integerInJson(node.value) : valueFromASTUntyped(node, variables);
}

function refuseRounded(value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new GraphQLError("A number beyond 2^53 may have lost digits. Give it as a string.");
}
