// Habits from other languages, and what to write instead.
import { didYouMean } from "../base/suggest.js";
import type { Cursor } from "./cursor.js";

const USE_ALIAS = 'To name a value, write "alias name <- source".';
export const USE_LOOP = "A loop is written list[] as item { … }, or list[].field for one field.";
export const NO_METHODS = "Values have no methods. Call a tool instead, as in std.arr.join(list).";
const USE_CONDITIONAL = 'To choose a value, write "target <- test ? a : b".';

/** By the word that opens the statement. */
const FIRST_WORDS = new Map([
  ["let", USE_ALIAS],
  ["var", USE_ALIAS],
  ["if", USE_CONDITIONAL],
  ["for", USE_LOOP],
  ["as", USE_LOOP],
  ["return", 'Wire to the output instead: "o.field <- source".'],
  ["import", 'To use a tool, write "with name".'],
]);

/** By the symbol that is left over after a complete statement. */
const LEFTOVERS = new Map([
  [",", "Statements need no separator."],
  ["=", 'To compare, write "==".'],
  ["(", 'In a call the "(" touches the name of the tool: "tool(source, name <- value)".'],
]);

/** Refuses what cannot be the target of a wire, where we can tell what was meant. */
export function rejectHabits(cursor: Cursor): void {
  const { kind, text } = cursor.token;
  const next = cursor.peek(1);
  const isTwoWords = kind === "name" && next.kind === "name" && next.after === "space";
  const hint =
    FIRST_WORDS.get(text) ??
    LEFTOVERS.get(text) ??
    (isTwoWords ? didYouMean(text, ["with", "alias", "force", "undo"]) : undefined);
  if (hint) throw cursor.unexpected("a statement", hint);
}
