// The input `by`: a dotted path into each element of a list.
import type { Fields } from "../base/values.js";
import { badInput, expectText, isMissing, quote } from "./inputs.js";

/** What `by` leads to in each element: undefined where a step is missing. */
export function valuesBy(tool: string, list: unknown[], by: unknown): unknown[] {
  if (isMissing(by)) return list;
  const path = expectText(tool, "by", by);
  const keys = path.split(".");
  if (keys.includes("")) throw badInput(tool, "by", "a dotted path", quote(path));
  return list.map((element) => keys.reduce(fieldOf, element));
}

/** For errors: `in[2].price`. */
export function pathTo(index: number, by?: unknown): string {
  return typeof by === "string" ? `in[${index}].${by}` : `in[${index}]`;
}

/** A getter of a class counts as a field. Methods, and what every object inherits, do not. */
function fieldOf(value: unknown, key: string): unknown {
  if (isMissing(value)) return undefined;
  const found = (value as Fields)[key];
  const mustBeOwn = typeof found === "function" || key === "__proto__";
  return mustBeOwn && !Object.hasOwn(value, key) ? undefined : found;
}
