// What the notes and filters that graph/passes/patch-nulls.ts adds do when they run.
import { isPlainObject, setField, type Fields } from "../../base/values.js";
import type { MadeNulls, NullFilter } from "../../graph/model.js";
import { isMissing } from "../../std/inputs.js";
import { Failure, interruptAmong, type Outcome } from "../outcome.js";

/**
 * What the empty computed fields of an object exactly are: null if that was given, and undefined if
 * a value was missing. Beside the object, so that no other reader sees them.
 */
const notes = new WeakMap<object, Map<string, null | undefined>>();

export function noteField(object: Fields, name: string, exact: unknown): void {
  if (!isMissing(exact)) return;
  notes.set(object, (notes.get(object) ?? new Map<string, null | undefined>()).set(name, exact));
}

export function forgetNote(object: Fields, name: string): void {
  notes.get(object)?.delete(name);
}

/** For a target that has got all the fields of the source, whose notes then replace its own. */
export function copyNotes(source: Fields, target: Fields): void {
  const own = notes.get(target);
  if (own) for (const name of Object.keys(source)) own.delete(name);
  for (const [name, exact] of notes.get(source) ?? []) noteField(target, name, exact);
}

/** For operands that are values or failures. */
export function applyNullFilter({ job, drops }: NullFilter, operands: Outcome[]): Outcome {
  const [first, second] = operands;
  if (job === "note") {
    noteDifferences(first, second);
    return first;
  }
  if (job === "filter" && first instanceof Failure && first.holes) {
    // A reader may still get at the rows that have not failed.
    return new Failure(first.fault, first.holes, exactValue(first.partial, drops));
  }
  const failure = interruptAmong(operands);
  if (failure) return failure;
  if (job === "filter") return exactValue(first, drops);
  return operands.includes(null) && !operands.includes(undefined) ? null : undefined;
}

function noteDifferences(value: unknown, exact: unknown): void {
  if (value === exact) return;
  if (Array.isArray(value) && Array.isArray(exact)) {
    value.forEach((item, index) => noteDifferences(item, exact[index]));
  } else if (isPlainObject(value) && isPlainObject(exact)) {
    for (const [name, field] of Object.entries(value)) {
      const twin = Object.hasOwn(exact, name) ? exact[name] : undefined;
      if (isMissing(field) && field !== twin) noteField(value, name, twin);
      else noteDifferences(field, twin);
    }
  }
}

/** Fields keep their places, since `std.obj.entries` counts them. */
function exactValue(value: unknown, made: MadeNulls | undefined): unknown {
  if (!made) return value;
  if (value === null) return made.isHere ? undefined : null;
  if (Array.isArray(value)) return value.map((item) => exactValue(item, made.items));
  if (!isPlainObject(value) || !(made.fields ?? made.otherFields)) return value;
  const noted = notes.get(value);
  const exact: Fields = {};
  for (const [name, field] of Object.entries(value)) {
    if (isMissing(field)) setField(exact, name, noted?.has(name) ? noted.get(name) : field);
    else setField(exact, name, exactValue(field, made.fields?.get(name) ?? made.otherFields));
  }
  return exact;
}
