import { didYouMean } from "../base/suggest.js";
import type { Cursor } from "./cursor.js";
import { BUILT_IN_HANDLES, type Name, type ToolName, type With } from "./syntax.js";

/** Words that mean something where a handle could stand. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  "and or not catch true false null throw panic continue break with as".split(" "),
);

/** With: `with` ToolName ( `as` Name )? `memoize`? */
export function parseWith(cursor: Cursor): With {
  const first = cursor.advance();
  const name = parseToolName(cursor);
  const builtIn = BUILT_IN_HANDLES.find((keyword) => keyword === name.text.toLowerCase());
  const as = cursor.acceptKeyword("as") ? parseHandleName(cursor) : undefined;
  const memoize = !startsWire(cursor) && cursor.acceptKeyword("memoize");
  if (!as && !memoize && atLoneWord(cursor)) {
    const hint = `To name the handle, write "with ${name.text} as ${cursor.token.text}".`;
    throw cursor.unexpected('"as"', didYouMean(cursor.token.text, ["memoize"]) ?? hint);
  }
  return { kind: "with", name, builtIn, as, memoize, span: cursor.spanFrom(first) };
}

/** A word at the end of a line, which cannot be the start of the next statement. */
function atLoneWord(cursor: Cursor): boolean {
  const { kind, after } = cursor.token;
  const endsLine = kind === "name" && after === "space" && cursor.peek(1).after === "lineBreak";
  const isKeyword = ["with", "alias", "force", "undo", "on"].some((word) => cursor.atKeyword(word));
  return endsLine && !isKeyword && !startsWire(cursor);
}

/** Whether the word at the cursor is a target, though it may be spelled like a keyword. */
export function startsWire(cursor: Cursor): boolean {
  const next = cursor.peek(1);
  if (next.text === "<-" || next.text === "=" || next.text === "{") return true;
  return next.after === "nothing" && (next.text === "." || next.text === "[");
}

/** ToolName: DottedName ( `@` Version )? */
export function parseToolName(cursor: Cursor): ToolName {
  const first = cursor.token;
  const name = cursor.expectDottedName("the name of a tool");
  if (!cursor.accept("@")) return name;
  const version = parseVersion(cursor).text;
  return { text: name.text, version, span: cursor.spanFrom(first) };
}

/** Version: Number ( `.` Number )* */
export function parseVersion(cursor: Cursor): Name {
  const first = cursor.token;
  if (first.kind !== "number") throw cursor.unexpected("a version such as 1.5");
  let { text } = cursor.advance();
  while (cursor.touches(".") && cursor.peek(1).kind === "number") {
    text += cursor.advance().text + cursor.advance().text;
  }
  return { text, span: cursor.spanFrom(first) };
}

export function parseHandleName(cursor: Cursor): Name {
  const next = cursor.peek(1);
  const atNextWire =
    cursor.token.after === "lineBreak" && next.text === "." && next.after === "nothing";
  if (atNextWire) throw cursor.missing("a name for the handle");
  if (RESERVED_WORDS.has(cursor.token.text)) {
    const message = `"${cursor.token.text}" is a reserved word and cannot name a handle`;
    throw cursor.mistake(message, cursor.spanOf(cursor.token));
  }
  return cursor.expectName("a name for the handle");
}
