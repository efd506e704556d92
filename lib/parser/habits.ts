// Habits from other languages, and what to write instead.
import { didYouMean } from "../base/suggest.js";
import type { Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";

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

/** By the symbol, which is no token of ours. */
const SPELLED_OTHERWISE: Record<string, string> = {
  "&&": 'Write "and".',
  "&": 'Write "and".',
  "|": 'Write "||" for a fallback, or "or" for a condition.',
  "!": 'Write "not".',
  "===": 'Write "==", which is strict already.',
  "!==": 'Write "!=", which is strict already.',
  "->": 'A wire points left: "target <- source".',
  "=>": 'A wire points left: "target <- source".',
  ";": "Statements need no separator.",
  $: 'A placeholder is written "{i.name}", inside a string.',
};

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

/** Why an `invalid` token is not part of the language. */
export function explainInvalid({ text }: Token): { message: string; hint?: string } {
  const useStraightQuotes = 'Strings take straight double quotes: "text".';
  if (text.startsWith('"')) {
    return { message: "Unterminated string", hint: "Add the closing quote." };
  }
  if (text.startsWith("/")) {
    return { message: `Unexpected "${text.slice(0, 2)}"`, hint: 'A comment starts with "#".' };
  }
  if (/^[“”„‘’]/.test(text)) {
    return { message: `Unexpected curly quote ${text[0]}`, hint: useStraightQuotes };
  }
  if (/^['`]/.test(text)) {
    return { message: `Unexpected quote ${text[0]}`, hint: useStraightQuotes };
  }
  if (/^[!-~]+$/.test(text)) {
    return { message: `Unexpected "${text}"`, hint: SPELLED_OTHERWISE[text] };
  }
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  const misread = text === "\0" || text === "\uFFFD";
  return {
    message: `Unexpected character U+${code}${/\p{C}/u.test(text) ? "" : ` (${text})`}`,
    hint: misread ? "The file seems to have been read in the wrong encoding." : undefined,
  };
}
