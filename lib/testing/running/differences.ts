// Where two JSON values differ.
import { stringifyJson } from "../../base/json.js";
import { hasFields } from "../../base/values.js";

type Keys = (string | number)[];

export interface Difference {
  keys: Keys;
  /** The path, what was expected after a minus, and what came after a plus. */
  lines: string[];
}

const MAX_SHOWN = 200;

export function differencesBetween(expected: unknown, actual: unknown, keys: Keys): Difference[] {
  const areLists = Array.isArray(expected) && Array.isArray(actual);
  if (areLists || (hasFields(expected) && hasFields(actual))) {
    const [wanted, found] = [expected, actual].map((it) => new Map(Object.entries(it as object)));
    return [...new Set([...wanted!.keys(), ...found!.keys()])].flatMap((key) =>
      differencesBetween(wanted!.get(key), found!.get(key), [
        ...keys,
        areLists ? Number(key) : key,
      ]),
    );
  }
  // JSON gives a long integer as text.
  if (expected === actual || (typeof expected === "bigint" && String(expected) === actual))
    return [];
  return [{ keys, lines: [pathOf(keys), `- ${shown(expected)}`, `+ ${shown(actual)}`] }];
}

export function pathOf(keys: Keys): string {
  const steps = keys.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`));
  return steps.join("").replace(/^\./, "");
}

export function shown(value: unknown): string {
  const text = value === undefined ? "(nothing)" : stringifyJson(value);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}
