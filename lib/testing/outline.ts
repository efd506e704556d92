// What a JSON value is made of, whatever its values. The items of a list count as one.
import { hasFields } from "../base/values.js";
import { listOf, once } from "../check/contracts/data-types.js";
import type { DataField, DataType, Form } from "../check/contracts/model.js";

type JsonKind = "text" | "a number" | "a Boolean" | "a list" | "an object";

export class Outline {
  /** Null is of no kind. */
  readonly kinds = new Set<JsonKind>();
  readonly fields = new Map<string, Outline>();
  items: Outline | undefined;
  /** Set on a field when its `type` is followed through a bridge that reads it. */
  isRead = false;

  add(value: unknown): this {
    if (value === null || value === undefined) return this;
    this.kinds.add(kindOf(value));
    for (const item of Array.isArray(value) ? value : []) {
      this.items = (this.items ?? new Outline()).add(item);
    }
    for (const [key, field] of hasFields(value) ? Object.entries(value) : []) {
      this.fields.set(key, (this.fields.get(key) ?? new Outline()).add(field));
    }
    return this;
  }

  readonly type: () => DataType = once(() => [...this.kinds].map((kind) => this.formOf(kind)));

  private formOf(kind: JsonKind): Form {
    const name = "the answer";
    if (kind === "a list") return listOf(() => this.items?.type() ?? [], name);
    if (kind !== "an object") return { kind: "scalar", name };
    const fields = new Map<string, DataField>();
    for (const [key, field] of this.fields) {
      fields.set(key, { type: field.type, onRead: () => void (field.isRead = true) });
    }
    // With `rest`, it may also be the rows of a bulk call by their keys.
    return { kind: "object", name, fields: () => fields, rest: () => [] };
  }
}

export function kindOf(value: NonNullable<unknown>): JsonKind {
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "an object";
  if (typeof value === "boolean") return "a Boolean";
  // A long integer comes as text.
  return typeof value === "string" && !/^-?\d{16,}$/.test(value) ? "text" : "a number";
}
