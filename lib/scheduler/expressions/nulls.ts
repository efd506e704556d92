// What the filters that graph/passes/patch-nulls.ts adds do when they run.
import { isPlainObject, setField, type Fields } from "../../base/values.js";
import type { MadeNulls, NullFilter } from "../../graph/model.js";

/** Drops the nulls that were made. With none to drop, it gives null if its operands were given one. */
export function sortNulls({ drops }: NullFilter, operands: unknown[]): unknown {
  if (drops) return withoutNulls(operands[0], drops);
  return operands.includes(null) && !operands.includes(undefined) ? null : undefined;
}

function withoutNulls(value: unknown, made: MadeNulls | undefined): unknown {
  if (!made) return value;
  if (value === null) return made.isHere ? undefined : null;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, made.items) ?? null);
  if (!isPlainObject(value) || !(made.fields ?? made.otherFields)) return value;
  const kept: Fields = {};
  for (const [name, field] of Object.entries(value)) {
    const sorted = withoutNulls(field, made.fields?.get(name) ?? made.otherFields);
    if (sorted !== undefined) setField(kept, name, sorted);
  }
  return kept;
}
