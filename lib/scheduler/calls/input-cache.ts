import { MAX_NESTING } from "../../base/limits.js";
import { isPlainObject, type Fields } from "../../base/values.js";

/**
 * A node of a trie over the pieces of tool inputs. Pieces are compared as they are, never as
 * text, so two different inputs cannot meet in one entry.
 */
export interface Entry {
  /** What its user keeps there. */
  value: unknown;
  // Most nodes have one child, and need no map.
  piece: unknown;
  next: Entry | undefined;
  others: Map<unknown, Entry> | undefined;
}

const OBJECT = Symbol("object");
const LIST = Symbol("list");
const END = Symbol("end");
const DATE = Symbol("date");
const MINUS_ZERO = Symbol("-0");
const NOT_A_NUMBER = Symbol("NaN");

export function newEntry(): Entry {
  return {
    value: undefined,
    piece: undefined,
    next: undefined,
    others: undefined,
  };
}

/**
 * The entry of an input, whatever the order of its keys. `sortedKeys` saves looking at an input that
 * is known to be a plain object with just those.
 */
export function entryFor(root: Entry, input: unknown, sortedKeys?: readonly string[]): Entry {
  try {
    return sortedKeys
      ? descendFields(root, input as Fields, sortedKeys, 1)
      : descend(root, root, input, 0);
  } catch {
    // It has a cycle, or a getter that throws. Such an input is simply never shared.
    return newEntry();
  }
}

function descend(root: Entry, from: Entry, value: unknown, depth: number): Entry {
  return typeof value === "object" && value !== null
    ? descendObject(root, from, value, depth)
    : child(from, pieceFor(value));
}

function descendObject(root: Entry, from: Entry, value: object, depth: number): Entry {
  if (depth > MAX_NESTING) throw new RangeError("The input is nested too deeply to compare");
  if (value instanceof Date) return child(child(from, DATE), pieceFor(value.getTime()));
  const isList = Array.isArray(value);
  // A map or an instance of a class may have state that we cannot see, so it equals only itself.
  if (!isList && !isPlainObject(value)) return child(from, value);

  // Spelled from the root, a list or object is stored once, however many inputs hold it.
  const own = isList
    ? descendItems(root, value, depth + 1)
    : descendFields(root, value, sortedKeysOf(value), depth + 1);
  return depth === 0 ? own : child(from, own);
}

function descendItems(root: Entry, items: unknown[], depth: number): Entry {
  let entry = child(root, LIST);
  for (const item of items) entry = descend(root, entry, item, depth);
  return child(entry, END);
}

function sortedKeysOf(fields: Fields): string[] {
  const keys = Object.keys(fields);
  return keys.length > 1 ? keys.sort() : keys;
}

function descendFields(root: Entry, fields: Fields, keys: readonly string[], depth: number): Entry {
  let entry = child(root, OBJECT);
  for (const key of keys) entry = descend(root, child(entry, key), fields[key], depth);
  return child(entry, END);
}

/** The two values for which `===` does not mean "the same". */
function pieceFor(value: unknown): unknown {
  if (Number.isNaN(value)) return NOT_A_NUMBER;
  return Object.is(value, -0) ? MINUS_ZERO : value;
}

function child(entry: Entry, piece: unknown): Entry {
  if (entry.next && entry.piece === piece) return entry.next;
  return entry.others?.get(piece) ?? addChild(entry, piece);
}

function addChild(entry: Entry, piece: unknown): Entry {
  const added = newEntry();
  if (entry.next) {
    (entry.others ??= new Map()).set(piece, added);
  } else {
    entry.piece = piece;
    entry.next = added;
  }
  return added;
}
