import { MAX_NESTING } from "../../base/limits.js";
import { isPlainObject, type Fields } from "../../base/values.js";
import type { Outcome } from "../outcome.js";

/**
 * A node of a trie over the pieces of tool inputs. Pieces are compared as they are, never as
 * text, so two different inputs cannot meet in one entry.
 */
export interface Entry {
  isFilled: boolean;
  outcome: Outcome;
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
    isFilled: false,
    outcome: undefined,
    piece: undefined,
    next: undefined,
    others: undefined,
  };
}

/** The entry of an input, whatever the order of its keys. */
export function entryFor(root: Entry, input: unknown): Entry {
  try {
    return descend(root, input, 0);
  } catch {
    // It has a cycle, or a getter that throws. Such an input is simply never shared.
    return newEntry();
  }
}

function descend(from: Entry, value: unknown, depth: number): Entry {
  if (typeof value !== "object" || value === null) return child(from, pieceFor(value));
  if (depth > MAX_NESTING) throw new RangeError("The input is nested too deeply to compare");
  if (isPlainObject(value)) return descendFields(child(from, OBJECT), value, depth + 1);
  if (value instanceof Date) return child(child(from, DATE), pieceFor(value.getTime()));
  // A map or an instance of a class may have state that we cannot see, so it equals only itself.
  if (!Array.isArray(value)) return child(from, value);

  let entry = child(from, LIST);
  for (const item of value) entry = descend(entry, item, depth + 1);
  return child(entry, END);
}

function descendFields(from: Entry, fields: Fields, depth: number): Entry {
  const keys = Object.keys(fields);
  if (keys.length > 1) keys.sort();
  let entry = from;
  for (const key of keys) entry = descend(child(entry, key), fields[key], depth);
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
