// Where two JSON values differ.
import { stringifyJson } from "../../base/json.js";
import { hasFields } from "../../base/values.js";

type Keys = (string | number)[];

export interface Difference {
  keys: Keys;
  expected: unknown;
  actual: unknown;
}

const MAX_DIFFERENCES = 10;

export function differencesBetween(expected: unknown, actual: unknown, keys: Keys): Difference[] {
  const areLists = Array.isArray(expected) && Array.isArray(actual);
  if (!areLists && !(hasFields(expected) && hasFields(actual))) {
    // JSON gives a long integer as text.
    const isSame = actual === (typeof expected === "bigint" ? String(expected) : expected);
    return isSame ? [] : [{ keys, expected, actual }];
  }
  const wanted = new Map(Object.entries(expected as object));
  const found = new Map(Object.entries(actual as object));
  return [...new Set([...wanted.keys(), ...found.keys()])].flatMap((key) => {
    const inner = [...keys, areLists ? Number(key) : key];
    return differencesBetween(wanted.get(key), found.get(key), inner);
  });
}

/** Each path, what was expected after a minus, and what came after a plus. */
export function linesOf(differences: Difference[]): string[] {
  const lines = differences.slice(0, MAX_DIFFERENCES).flatMap(({ keys, expected, actual }) => {
    const lacksQuotes = typeof expected !== "object" && String(expected) === actual;
    const hint = lacksQuotes ? "  (text, which needs quotes here)" : "";
    return [pathOf(keys), `- ${shown(expected)}`, `+ ${shown(actual)}${hint}`];
  });
  const rest = differences.length - MAX_DIFFERENCES;
  return rest > 0 ? [...lines, `and ${rest} more`] : lines;
}

export function pathOf(keys: Keys): string {
  const steps = keys.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`));
  return steps.join("").replace(/^\./, "");
}

export function shown(value: unknown): string {
  return value === undefined ? "(nothing)" : stringifyJson(value);
}
