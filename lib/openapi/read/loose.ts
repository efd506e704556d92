// A description may hold anything anywhere. These read a part of it as what it should have been.
import { hasFields, type Fields } from "../../base/values.js";

export function fieldsOf(value: unknown): Fields {
  return hasFields(value) ? value : {};
}

export function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(fieldsOf(value));
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** YAML makes a number of `name: 404`. Empty text counts as none. */
export function textOf(value: unknown): string | undefined {
  const isText = typeof value === "string" || typeof value === "number";
  return isText && String(value).trim() !== "" ? String(value) : undefined;
}

export function textsOf(value: unknown): string[] {
  return listOf(value).flatMap((item) => textOf(item) ?? []);
}

export const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
