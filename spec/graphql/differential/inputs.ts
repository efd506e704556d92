// Values of input types: as literals in a document, and as the variables of a request.
import { getNullableType, isInputObjectType, isListType, isNonNullType } from "graphql";
import type { Dice } from "./dice.js";
import { INPUTS, MISFITS } from "./leaves.js";

const MAX_DEPTH = 3;

export interface LiteralOptions {
  dice: Dice;
  /** Gives `$name` for a place of this type. Without it, literals are constant. */
  variableFor?: (type: string, mayBeLoosened?: boolean) => string;
  note?: (feature: string) => void;
}

export function literalOf(type, options: LiteralOptions, depth = 0, isRequired = false): string {
  const { dice, variableFor, note } = options;
  const nullable = getNullableType(type);
  const mayBeNull = !isRequired && !isNonNullType(type);
  if (variableFor && dice.chance(0.3)) {
    if (depth > 0) note?.("variable in a literal");
    return variableFor(mayBeNull ? `${nullable}` : `${nullable}!`, !isRequired);
  }
  if (mayBeNull && dice.chance(0.1)) return "null";

  if (isListType(nullable)) {
    const most = depth < MAX_DEPTH ? 2 : 0;
    return `[${dice.times(0, most, () => literalOf(nullable.ofType, options, depth + 1))}]`;
  }
  if (isInputObjectType(nullable)) {
    const fields = fieldsToGive(nullable, dice, depth).map((field) => {
      if (field.type === nullable) note?.("recursive input");
      return `${field.name}: ${literalOf(field.type, options, depth + 1, nullable.isOneOf)}`;
    });
    note?.(nullable.isOneOf ? "@oneOf" : "input object");
    return `{${fields.join(", ")}}`;
  }
  if (nullable.name === "JSON" && variableFor && dice.chance(0.7)) {
    note?.("variable in a JSON literal");
    return `{a: ${variableFor("String")}, b: [1, ${variableFor("Int")}]}`;
  }
  return leafLiteral(nullable.name, dice);
}

export function leafLiteral(name: string, dice: Dice): string {
  if (name === "JSON") return dice.pick(["1", '"a"', "{a: [1, null]}"]);
  const value = dice.pick(INPUTS[name]);
  if (name === "Color") return value;
  // A document cannot hold a lone surrogate.
  return JSON.stringify(typeof value === "string" ? value.replace(/\p{Cs}/gu, "?") : value);
}

export function variableValueOf(type, dice: Dice, depth = 0, isRequired = false): unknown {
  if (dice.chance(0.01)) return dice.pick([null, ...MISFITS]);
  if (!isRequired && !isNonNullType(type) && dice.chance(0.1)) return null;

  const nullable = getNullableType(type);
  if (isListType(nullable)) {
    if (depth >= MAX_DEPTH) return [];
    const element = () => variableValueOf(nullable.ofType, dice, depth + 1);
    return dice.chance(0.2) ? element() : dice.times(0, 2, element);
  }
  if (isInputObjectType(nullable)) {
    const entries = fieldsToGive(nullable, dice, depth).map((field) => [
      field.name,
      variableValueOf(field.type, dice, depth + 1, nullable.isOneOf),
    ]);
    return Object.fromEntries(entries);
  }
  return dice.pick(INPUTS[nullable.name]);
}

export function isRequired({ type, astNode }): boolean {
  return isNonNullType(type) && !astNode.defaultValue;
}

/** The first field of an input type is a leaf, which ends a recursion. */
function fieldsToGive(type, dice: Dice, depth: number) {
  const fields = Object.values(type.getFields());
  if (type.isOneOf) return [depth < MAX_DEPTH ? dice.pick(fields) : fields[0]];
  return fields.filter((field) => isRequired(field) || (depth < MAX_DEPTH && dice.chance(0.5)));
}
