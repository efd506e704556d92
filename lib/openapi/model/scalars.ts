import { scalar, unclear, type EnumType, type Scalar } from "./api.js";
import { asWritten, constantCase, Namespace, spellSymbols } from "./names.js";
import type { Schema } from "./schemas.js";

const INT_LIMIT = 2 ** 31;

/** The scalar that holds a value of any of these. */
export function scalarFor(schemas: Schema[]): Scalar {
  const names = new Set(schemas.flatMap(scalarNames));
  const isAll = (...allowed: string[]): boolean => [...names].every((it) => allowed.includes(it));
  if (names.size === 1) return scalar([...names][0]!);
  if (isAll("Int", "BigInt")) return scalar("BigInt");
  if (isAll("Int", "BigInt", "Float")) return scalar("Float");
  return unclear("It may be of several types.");
}

function scalarNames(schema: Schema): Scalar["name"][] {
  if (schema.types.length === 0) return ["JSON"];
  return schema.types.map((type) => {
    if (type === "string" || type === "file") return "String";
    if (type === "integer") return fitsInt(schema) ? "Int" : "BigInt";
    if (type === "number") return schema.keywords.format === "int64" ? "BigInt" : "Float";
    return type === "boolean" ? "Boolean" : "JSON";
  });
}

/** An integer without bounds may well be a time in milliseconds. */
function fitsInt({ keywords, values }: Schema): boolean {
  const { format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = keywords;
  const fits = (bound: unknown): boolean =>
    Number(bound) >= -INT_LIMIT && Number(bound) < INT_LIMIT;
  const isBound = (bound: unknown): boolean =>
    typeof bound === "number" || typeof bound === "string";
  if (format === "int64") return false;
  if (values) return values.every(fits);

  const lower = [minimum, exclusiveMinimum].find(isBound);
  const upper = [maximum, exclusiveMaximum].find(isBound);
  if (![lower, upper].every((bound) => bound === undefined || fits(bound))) return false;
  const isShort = /^(int32|u?int(8|16))$/.test(String(format));
  return isShort || (lower !== undefined && upper !== undefined);
}

/** The values that these list, if an enum can hold them all. */
export function enumKeys(schemas: Schema[]): (string | number)[] | undefined {
  const keys = new Map<string, string | number>();
  for (const { values, types } of schemas) {
    if (!values) return undefined;
    for (const value of values) {
      const key = asDeclared(value, types);
      if (key === undefined || (keys.get(String(key)) ?? key) !== key) return undefined;
      keys.set(String(key), key);
    }
  }
  return [...keys.values()];
}

/** `type: string` with `enum: [1, true]` is a slip that YAML invites, and so is the reverse. */
function asDeclared(value: unknown, types: string[]): string | number | undefined {
  if (typeof value === "object") return undefined;
  if (types.join() === "string") return String(value);
  if (typeof value === "string" && types.includes("string")) return value;
  const isNumeric = types.includes("integer") || types.includes("number");
  const number = typeof value === "boolean" || value === "" ? NaN : Number(value);
  return isNumeric && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
}

export function enumValues(keys: (string | number)[]): EnumType["values"] {
  const wishes = (text: string): string[] =>
    text === ""
      ? ["EMPTY"]
      : [constantCase(text), constantCase(spellSymbols(text)), asWritten(text)];
  const names = new Namespace(["true", "false", "null"]).claimEach(keys, String, wishes, "VALUE");
  return keys.map((key, index) => ({ name: names[index]!, key }));
}
