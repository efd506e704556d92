import { MAX_NESTING } from "../../limits.js";
import { isPlainObject } from "../../values.js";

const objectIds = new WeakMap<object, number>();
let nextId = 0;

/** Text that is equal for two inputs only if they are the same, whatever their key order. */
export function inputKey(input: unknown): string {
  try {
    return keyOf(input, 0);
  } catch {
    // It has a cycle or a getter that throws. Such an input is simply never shared.
    return `!${nextId++}`;
  }
}

// Every piece says where it ends, so no two values run together into the same text.
function keyOf(value: unknown, depth: number): string {
  if (typeof value === "string") return `s${value.length}:${value}`;
  if (typeof value === "number") return Object.is(value, -0) ? "n-0;" : `n${value};`;
  if (typeof value === "symbol") return `!${nextId++};`;
  if (typeof value === "function") return identityOf(value);
  if (typeof value !== "object" || value === null) return `${typeof value}:${value};`;
  if (depth > MAX_NESTING) throw new RangeError("The input is nested too deeply to compare");

  if (isPlainObject(value)) {
    const fields = Object.keys(value);
    if (fields.length > 1) fields.sort();
    let key = "{";
    for (const field of fields) key += `${field.length}:${field}${keyOf(value[field], depth + 1)}`;
    return `${key}}`;
  }
  if (Array.isArray(value)) {
    let key = "[";
    for (const item of value) key += keyOf(item, depth + 1);
    return `${key}]`;
  }
  return value instanceof Date ? `d${value.getTime()};` : identityOf(value);
}

/** A map or an instance of a class may have state that we cannot see, so it equals only itself. */
function identityOf(value: object): string {
  if (!objectIds.has(value)) objectIds.set(value, nextId++);
  return `#${objectIds.get(value)};`;
}
