import { MAX_NESTING } from "../base/limits.js";
import type { Key } from "./model.js";

/** Which parts of a value are wanted: all of it, or some fields. Lists are looked through. */
export type Selection = typeof ALL | ReadonlyMap<string, Selection>;

export const ALL = "all";
/** The value itself is needed, but none of its fields. */
export const NO_FIELDS: Selection = new Map();

/** What a value must supply so that reading `keys` from it gives `inner`. */
export function selectionAt(keys: readonly Key[], inner: Selection): Selection {
  return keys.reduceRight<Selection>(
    (selection, key) => (typeof key === "string" ? new Map([[key, selection]]) : selection),
    inner,
  );
}

export function unionOf(selections: readonly Selection[]): Selection {
  if (selections.length === 1) return selections[0]!;
  const byField = new Map<string, Selection[]>();
  for (const selection of new Set(selections)) {
    if (selection === ALL) return ALL;
    for (const [field, inner] of selection) {
      const found = byField.get(field);
      if (found) found.push(inner);
      else byField.set(field, [inner]);
    }
  }
  return new Map([...byField].map(([field, inner]) => [field, unionOf(inner)]));
}

/** Dotted paths, where `a` and `a.*` both take everything under `a`. None means all. */
export function selectionOf(requestedFields: readonly string[] = []): Selection {
  if (requestedFields.length === 0) return ALL;
  return unionOf(
    requestedFields.map((field) => {
      const keys = field.split(".", MAX_NESTING);
      const wildcard = keys.indexOf("*");
      return selectionAt(keys.slice(0, wildcard < 0 ? undefined : wildcard), ALL);
    }),
  );
}

/** Equal for equal selections. */
export function selectionKey(selection: Selection): string {
  if (selection === ALL) return "*";
  const fields = [...selection].map(([key, inner]) => JSON.stringify(key) + selectionKey(inner));
  return `{${fields.sort().join("")}}`;
}
