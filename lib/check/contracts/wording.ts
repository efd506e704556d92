// The sentences that several checks of a contract share.
import { didYouMean } from "../../base/suggest.js";
import { fieldNamesOf, fieldsIn, nameOf, objectsIn } from "./data-types.js";
import type { DataType, Endpoint } from "./model.js";

const MAX_LISTED = 12;

export function titleOf({ method, path }: Endpoint): string {
  return `${method} ${path}`;
}

/** Finds `full_name` for `name` too, as after a renaming upstream. */
export function nearestName(name: string, known: string[]): string | undefined {
  const bare = (text: string): string => text.replace(/[\W_]/g, "").toLowerCase();
  const wanted = bare(name);
  const overlaps = (other: string): boolean =>
    Math.min(wanted.length, bare(other).length) > 2 &&
    (bare(other).includes(wanted) || wanted.includes(bare(other)));
  const suggest = (found: string | undefined): string | undefined =>
    found && `Did you mean "${found}"?`;
  return (
    suggest(known.find((other) => bare(other) === wanted)) ??
    didYouMean(name, known) ??
    suggest(known.find(overlaps))
  );
}

export function listed(names: string[], lead = "It has"): string {
  const more = names.length > MAX_LISTED ? `, and ${names.length - MAX_LISTED} more` : "";
  return `${lead}: ${names.slice(0, MAX_LISTED).join(", ") || "none"}${more}.`;
}

export function describeAbsence(type: DataType, name: string): { message: string; hint: string } {
  const key = objectsIn(type)[0]?.keyFor?.(name) ?? name;
  const spelling = key === name ? "" : ` ("${key}" upstream)`;
  const names = fieldNamesOf(type);
  return {
    message: `There is no field "${name}"${spelling} in ${nameOf(type)}`,
    hint: successorOf(type, name) ?? nearestName(name, names) ?? listed(names),
  };
}

/** A field that a new description has dropped was renamed to one that it adds, if to any. */
function successorOf(type: DataType, name: string): string | undefined {
  const fields = fieldsIn(type);
  if (!fields.some(([key, { isRemoved }]) => key === name && isRemoved)) return undefined;
  const added = [...new Set(fields.flatMap(([key, { isAdded }]) => (isAdded ? key : [])))];
  if (added.length === 0) return "The new description drops it, and adds no other field there.";
  return nearestName(name, added) ?? listed(added, "The new description adds");
}

export function describeKind(type: DataType): string {
  const [form] = type;
  if (form?.kind === "scalar") return form.type === "string" ? "text" : `a ${form.type}`;
  return form?.kind === "list" ? "a list" : "an object";
}
