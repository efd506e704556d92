// What the notes and filters that graph/passes/patch-nulls.ts adds do when they run.
import { isPlainObject, setField, type Fields } from "../../base/values.js";
import type { MadeNulls, NullFilter } from "../../graph/model.js";
import { Failure, interruptAmong, type Outcome } from "../outcome.js";

/** The computed fields of an object whose null was given. Beside it, so that no reader sees them. */
const givenNulls = new WeakMap<object, Set<string>>();

export function noteNull(object: Fields, name: string, isGiven: boolean): void {
  if (isGiven) givenNulls.set(object, (givenNulls.get(object) ?? new Set<string>()).add(name));
  else givenNulls.get(object)?.delete(name);
}

export function copyNullNotes(original: Fields, copy: Fields): void {
  const names = givenNulls.get(original);
  if (names) givenNulls.set(copy, new Set(names));
}

export function isGivenNull(object: Fields, name: string): boolean {
  return givenNulls.get(object)?.has(name) === true;
}

/** For operands that are values or failures. */
export function sortNulls({ drops }: NullFilter, operands: Outcome[]): Outcome {
  const [first] = operands;
  if (drops && first instanceof Failure && first.holes) {
    // A reader may still get at the rows that have not failed.
    return new Failure(first.fault, first.holes, withoutNulls(first.partial, drops));
  }
  const failure = interruptAmong(operands);
  if (failure) return failure;
  if (drops) return withoutNulls(first, drops);
  return operands.includes(null) && !operands.includes(undefined) ? null : undefined;
}

function withoutNulls(value: unknown, made: MadeNulls | undefined): unknown {
  if (!made) return value;
  if (value === null) return made.isHere ? undefined : null;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, made.items));
  if (!isPlainObject(value) || !(made.fields ?? made.otherFields)) return value;
  const kept: Fields = {};
  for (const [name, field] of Object.entries(value)) {
    // Some tools give undefined for a null.
    const isGiven = (field === null || field === undefined) && isGivenNull(value, name);
    const sorted = isGiven ? null : withoutNulls(field, made.fields?.get(name) ?? made.otherFields);
    if (sorted !== undefined) setField(kept, name, sorted);
  }
  return kept;
}
