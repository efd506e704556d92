// graphql-js would round an integer beyond 2^53 on its way into a scalar that has no input code.
import { GraphQLError, GraphQLScalarType, Kind, valueFromASTUntyped } from "graphql";
import type { ValueNode } from "graphql";
import type { Fields } from "../../base/values.js";

const WITHOUT_CODE = new GraphQLScalarType({ name: "Any" });

/** The ways in. Only graphql 17 has the last three. */
const INPUT_METHODS = [
  "parseValue",
  "parseLiteral",
  "coerceInputValue",
  "coerceInputLiteral",
  "valueToLiteral",
];

/** What stands for an integer that no number can. Most servers fail a response that holds a BigInt. */
export type LongInteger = (digits: string) => string | bigint;

/** The same scalar if it has input code. Text is also what `httpCall` makes of such an integer. */
export function keepingDigits(
  type: GraphQLScalarType,
  longInteger: LongInteger = String,
): GraphQLScalarType {
  if (hasInputCode(type)) return type;
  const isBigInt = type.name === "BigInt";
  const parseValue = isBigInt ? refuseRounded : WITHOUT_CODE.parseValue;

  function parseLiteral(node: ValueNode, variables?: Fields | null): unknown {
    if (node.kind === Kind.LIST) return node.values.map((item) => parseLiteral(item, variables));
    if (node.kind === Kind.INT) {
      const fits = isBigInt ? Number.isSafeInteger(Number(node.value)) : fitsNumber(node.value);
      return fits ? Number(node.value) : longInteger(node.value);
    }
    if (node.kind !== Kind.OBJECT) return valueFromASTUntyped(node, variables);
    const object = Object.create(null) as Fields;
    for (const { name, value } of node.fields) object[name.value] = parseLiteral(value, variables);
    return object;
  }
  // graphql 17 would prefer the old type's `coerceInputValue` to the new `parseValue`.
  const config = { ...type.toConfig(), parseValue, parseLiteral, coerceInputValue: parseValue };
  return new GraphQLScalarType(config);
}

/** Each scalar gets a default `parseLiteral` of its own, so only the source text tells a default. */
function hasInputCode(type: GraphQLScalarType): boolean {
  return INPUT_METHODS.some(
    (name) => String(Reflect.get(type, name)) !== String(Reflect.get(WITHOUT_CODE, name)),
  );
}

/**
 * Whether a number both holds and prints this integer.
 *
 *     9007199254740992       yes
 *     9007199254740993       no number holds it
 *     1152921504606846976    a number holds it, but prints as 1152921504606847000
 */
export function fitsNumber(digits: string): boolean {
  const number = Number(digits);
  if (Number.isSafeInteger(number)) return true;
  return String(number) === digits && BigInt(number) === BigInt(digits);
}

function refuseRounded(value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new GraphQLError("A number beyond 2^53 may have lost digits. Give it as a string.");
}
