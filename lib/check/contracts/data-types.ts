// Making and reading the types of values.
import { isIndex } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import type { DataField, DataType, Form, ListForm, ObjectForm } from "./model.js";

export const ANY: DataType = [{ kind: "any" }];
export const SCALAR: DataType = [{ kind: "scalar" }];

/** Types hold each other without end, so each part is made when it is first asked for. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function either(types: DataType[]): DataType {
  return types.length === 1 ? types[0]! : [...new Set(types.flat())];
}

export function listOf(items: () => DataType, name?: string): ListForm {
  return { kind: "list", name, items: once(items) };
}

export function recordOf(types: Record<string, DataType>, name?: string): ObjectForm {
  const fields = new Map(Object.entries(types).map(([key, it]) => [key, { type: () => it }]));
  return { kind: "object", name, fields: () => fields };
}

export function mapOf(values: () => DataType, name?: string): ObjectForm {
  return { ...recordOf({}, name), rest: once(values) };
}

export function isAny(type: DataType): boolean {
  return type.some(({ kind }) => kind === "any");
}

export function objectsIn(type: DataType): ObjectForm[] {
  return type.filter((form) => form.kind === "object");
}

/** The name of its first form that a description has given, looking through lists. */
export function nameOf(type: DataType): string | undefined {
  const named = type.find(({ name }) => name !== undefined);
  if (named) return named.name;
  const lists = type.filter((form) => form.kind === "list");
  return lists.map((list) => nameOf(list.items())).find((name) => name !== undefined);
}

export function itemsOf(type: DataType): DataType {
  if (isAny(type)) return ANY;
  return either(type.map((form) => (form.kind === "list" ? form.items() : [])));
}

/** Any item of a list or field of an object, which is what a computed step gives. */
export function valuesIn(type: DataType): DataType {
  const values = objectsIn(type).flatMap((form) => [
    form.rest?.() ?? [],
    ...[...form.fields().values()].map((field) => field.type()),
  ]);
  return either([itemsOf(type), ...values]);
}

/** Undefined if a value of this form cannot have the key. */
export function fieldOf(form: Form, key: Key): DataField | undefined {
  if (form.kind === "any") return { type: () => ANY };
  if (form.kind === "object") {
    const field = form.fields().get(String(key));
    field?.onRead?.();
    return field?.isRemoved ? undefined : (field ?? (form.rest && { type: form.rest }));
  }
  const isIndexed = typeof key === "number" || isIndex(key);
  if (form.kind === "list" && isIndexed) return { type: form.items };
  const hasLength = form.kind === "list" || (form.type ?? "string") === "string";
  return hasLength && (isIndexed || key === "length") ? { type: () => SCALAR } : undefined;
}

export function typeAt(type: DataType, keys: readonly Key[]): DataType {
  const step = (outer: DataType, key: Key): DataType =>
    either(outer.map((form) => fieldOf(form, key)?.type() ?? []));
  return keys.reduce(step, type);
}

/** Those of all its objects, so a name may come more than once. */
export function fieldsIn(type: DataType): [string, DataField][] {
  return objectsIn(type).flatMap((form) => [...form.fields()]);
}

export function fieldNamesOf(type: DataType): string[] {
  const present = fieldsIn(type).filter(([, { isRemoved }]) => !isRemoved);
  return [...new Set(present.map(([name]) => name))];
}

/** Says of each pair whether it is new, so that a walk through types that hold each other ends. */
export class Pairs<A, B> {
  private readonly seen = new Map<A, Set<B>>();

  add(a: A, b: B): boolean {
    const seen = this.seen.get(a) ?? new Set<B>();
    this.seen.set(a, seen);
    return !seen.has(b) && Boolean(seen.add(b));
  }
}
