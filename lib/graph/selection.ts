import { MAX_NESTING } from "../base/limits.js";
import { isIndex } from "../base/values.js";
import type { Key } from "./model.js";

/** Which parts of a value are wanted: all of it, or some fields. Lists are looked through. */
export type Selection = typeof ALL | SelectedFields;

/**
 * A map, or something that answers only when it is asked. A few fragments can select
 * exponentially many fields, of which a bridge asks about those that it has wires for.
 */
export interface SelectedFields {
  get(field: string): Selection | undefined;
}

export const ALL = "all";
/** The value itself is wanted, but none of its fields. */
export const NO_FIELDS: Selection = new Map();

/** The selection of `inner` under these fields. */
export function selectionAt(fields: readonly string[], inner: Selection): Selection {
  return fields.reduceRight<Selection>((selection, field) => new Map([[field, selection]]), inner);
}

/** What a value must supply so that reading `keys` from it gives `inner`. */
export function readAt(keys: readonly Key[], inner: Selection): Selection {
  return keys.reduceRight<Selection>((selection, key) => {
    if (!isIndex(key)) return new Map([[String(key), selection]]);
    return selection === ALL ? ALL : new IndexOrField(String(key), selection);
  }, inner);
}

/** `[404]` and `["404"]` are one step, which reads an element of a list or a field of an object. */
class IndexOrField implements SelectedFields {
  constructor(
    private readonly key: string,
    private readonly inner: SelectedFields,
  ) {}

  get(field: string): Selection | undefined {
    const ofElement = this.inner.get(field);
    return field === this.key ? unionOf([this.inner, ofElement ?? NO_FIELDS]) : ofElement;
  }
}

export function unionOf(selections: readonly Selection[]): Selection {
  if (selections.length === 1) return selections[0]!;
  const parts = new Set<SelectedFields>();
  for (const selection of selections) {
    if (selection === ALL) return ALL;
    if (selection instanceof Union) selection.parts.forEach((part) => parts.add(part));
    else if (selection !== NO_FIELDS) parts.add(selection);
  }
  return parts.size > 1 ? new Union([...parts]) : ([...parts][0] ?? NO_FIELDS);
}

/** Merged a field at a time, when asked: `alias b <- a.x ?? a.y ?? a` doubles the paths into `a`. */
class Union implements SelectedFields {
  private readonly answers = new Map<string, Selection | undefined>();
  /** What its maps have for each field, so that a wide object is not searched for each. */
  private listed: Map<string, Selection[]> | undefined = undefined;
  private readonly unlisted: SelectedFields[];

  constructor(readonly parts: readonly SelectedFields[]) {
    this.unlisted = parts.filter((part) => !(part instanceof Map));
  }

  get(field: string): Selection | undefined {
    if (!this.answers.has(field)) {
      const listed = (this.listed ??= byField(this.parts)).get(field) ?? [];
      const found = [...listed, ...this.unlisted.flatMap((part) => part.get(field) ?? [])];
      this.answers.set(field, found.length > 0 ? unionOf(found) : undefined);
    }
    return this.answers.get(field);
  }
}

function byField(parts: readonly SelectedFields[]): Map<string, Selection[]> {
  const groups = new Map<string, Selection[]>();
  for (const part of parts) {
    if (!(part instanceof Map)) continue;
    for (const [field, inner] of part as Map<string, Selection>) {
      if (!groups.has(field)) groups.set(field, []);
      groups.get(field)!.push(inner);
    }
  }
  return groups;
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
