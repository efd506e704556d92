// Taking from an object only the parts that a reader needs.
import { groupBy } from "../base/group-by.js";
import { startsWith } from "../base/values.js";
import { orElse, UNDEFINED } from "./edges.js";
import type { Key, Part, Path } from "./model.js";
import { ALL, NO_FIELDS, selectionAt, type Selection } from "./selection.js";

interface SelectedPart {
  part: Part;
  /** Where it stood among all the parts. */
  index: number;
  /** What is wanted of the part's own value. */
  selection: Selection;
}

/**
 * The parts that can affect the selected fields. With `user.name` selected:
 *
 *     o.user <- api.user     # kept, and `name` is wanted of it
 *     o.user.age <- i.age    # becomes an empty spread, since `user` must still exist
 *     o.total <- api.total   # dropped
 */
export function selectParts(parts: readonly Part[], selection: Selection): SelectedPart[] {
  const selected: SelectedPart[] = [];
  const emptied = new Set<string>();
  for (const [index, part] of parts.entries()) {
    let inner = selection;
    let depth = 0;
    while (inner !== ALL && depth < part.path.length) {
      const next = inner.get(part.path[depth]!);
      if (next === undefined) break;
      inner = next;
      depth++;
    }
    if (inner === ALL || depth === part.path.length) {
      selected.push({ part, index, selection: inner });
    } else if (part.pinned) {
      selected.push({ part: { ...part, mode: "check", path: [] }, index, selection: NO_FIELDS });
    } else if (depth > 0) {
      // The field is not wanted, but the object around it is, and must still exist.
      const path = part.path.slice(0, depth);
      if (emptied.has(JSON.stringify(path))) continue;
      emptied.add(JSON.stringify(path));
      selected.push({
        part: { mode: "spread", path, value: UNDEFINED, span: part.span },
        index,
        selection: inner,
      });
    }
  }
  return selected;
}

/**
 * Rewrites a read from an object so that it depends only on the parts that can answer it.
 * Without that, this would be a cycle:
 *
 *     o.net <- api.net
 *     o.gross <- o.net * 1.2     # reads the wire `o.net`, and not all of `o`
 */
export function project(path: Path): Path {
  if (path.base.kind !== "object") return path;
  const fields = path.keys.map(String);
  const candidates = fields.length > 0 ? partsFor(path.base.parts, fields[0]!) : path.base.parts;
  const relevant = selectParts(candidates, selectionAt(fields, ALL)).map(({ part }) => part);

  const replaces = (part: Part): boolean => part.mode === "set" && startsWith(fields, part.path);
  const parts = relevant.slice(Math.max(0, relevant.findLastIndex(replaces)));
  const only = parts.length === 1 ? parts[0]! : undefined;
  if (only && replaces(only)) {
    return { ...path, base: only.value, keys: path.keys.slice(only.path.length) };
  }
  if (only?.mode === "overlay" && only.path.length === 0) {
    return { ...path, base: orElse(only.value, { kind: "literal", value: {} }) };
  }
  return { ...path, base: { kind: "object", parts } };
}

// Without an index, reading every field of a wide object would take quadratic time.
const indexesByField = new WeakMap<Part[], Map<string | undefined, number[]>>();

/** The parts under `field`, and those for the whole object, in order. */
function partsFor(parts: Part[], field: string): Part[] {
  let byField = indexesByField.get(parts);
  if (!byField) {
    byField = groupBy(parts.keys(), (index) => parts[index]!.path[0]);
    indexesByField.set(parts, byField);
  }
  const indexes = [...(byField.get(undefined) ?? []), ...(byField.get(field) ?? [])];
  return indexes.sort((a, b) => a - b).map((index) => parts[index]!);
}

/** Stands for a computed step, which may read any field. No written index is infinite. */
export const ANY_FIELD = Infinity;

/** What is left of `keys` inside a part at `path`, if they lead into it. */
export function keysInside(keys: Key[], path: string[]): Key[] | undefined {
  const matches = (key: string, index: number): boolean =>
    keys[index] === ANY_FIELD || String(keys[index]) === key;
  return path.length <= keys.length && path.every(matches) ? keys.slice(path.length) : undefined;
}
