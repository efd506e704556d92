// A path into a body, given as text in the language's syntax: `meta.next`, `data[-1].id`, `["a.b"]`.
import { describeType, hasFields, type Fields } from "../base/values.js";
import { refusal } from "./setting-values.js";

export interface BodyPath {
  /** The setting that gave it, and its text. */
  label: string;
  keys: (string | number)[];
}

const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_-]*/u;
const BRACKETS = /\[(?:-?\d+|"(?:[^"\\]|\\.)*")\]/u;
const STEP = new RegExp(`(?:^|\\??\\.)(${NAME.source})|(?:\\??\\.)?(${BRACKETS.source})`, "guy");

export function bodyPath(name: string, value: unknown): BodyPath {
  const steps = typeof value === "string" ? [...value.matchAll(STEP)] : [];
  const wrong = (): Error => refusal(name, 'a path such as data[0].id or ["a.b"]', value);
  if (steps.length === 0 || steps.map(([step]) => step).join("") !== value) throw wrong();
  try {
    const keys = steps.map(([, field, bracketed]) => field ?? JSON.parse(bracketed!.slice(1, -1)));
    return { label: `${name} (${value})`, keys };
  } catch {
    throw wrong();
  }
}

export function optionalPath(name: string, value: unknown): BodyPath | undefined {
  return value === undefined || value === null ? undefined : bodyPath(name, value);
}

/** Undefined if any step is missing. */
export function readAt(body: unknown, { keys }: BodyPath): unknown {
  let value = body;
  for (const key of keys) {
    if (typeof value !== "object" || value === null) return undefined;
    if (Array.isArray(value) && typeof key === "number") value = value.at(key);
    else value = Object.hasOwn(value, key) ? (value as Fields)[key] : undefined;
  }
  return value;
}

/**
 * The rows at a path, or null for none. Some APIs leave out an empty list, but a body with other
 * content and nothing at the path is more likely a wrong path, which must not pass for no rows.
 * For the path `items`:
 *
 *     { "items": [1] }     [1]
 *     {}                   null
 *     { "data": [1] }      an error, or null with `mayLack`
 */
export function rowsAt(body: unknown, path: BodyPath | undefined, mayLack = false): unknown {
  const rows = path ? readAt(body, path) : body;
  if (rows !== undefined) return rows;
  if (mayLack || body === null || (hasFields(body) && Object.keys(body).length === 0)) return null;
  if (isEmptyElement(readAt(body, { ...path!, keys: path!.keys.slice(0, -1) }))) return null;
  throw new Error(`The answer has nothing at ${path!.label}: it is ${describeBody(body)}`);
}

/** XML has no empty list, only an element with nothing in it but white space and attributes. */
function isEmptyElement(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  if (!hasFields(value)) return false;
  const { "#text": text = "", ...members } = value;
  const names = Object.keys(members);
  const isAttribute = (name: string): boolean =>
    name.startsWith("@") && typeof members[name] === "string";
  return isEmptyElement(text) && names.length > 0 && names.every(isAttribute);
}

function describeBody(body: unknown): string {
  if (!hasFields(body)) return describeType(body);
  return `an object with ${Object.keys(body).slice(0, 10).join(", ")}`;
}
