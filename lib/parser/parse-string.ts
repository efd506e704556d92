import { Cursor, Mistake, type ToSpan } from "./cursor.js";
import { tokenize } from "./lexer.js";
import { parseExpression } from "./parse-expression.js";
import type { Literal, Template } from "./syntax.js";

const ESCAPE = /\\u[0-9a-fA-F]{4}|\\["\\/bfnrt{]|\r\n?/g;

/** JSON's escapes, and `\{`. Any other backslash stays, and a line break is always `\n`. */
function unescape(written: string): string {
  return written.replace(ESCAPE, (escape) => {
    if (escape.startsWith("\r")) return "\n";
    return escape === "\\{" ? "{" : (JSON.parse(`"${escape}"`) as string);
  });
}

/** A string in which braces are text. */
export function parsePlainString(cursor: Cursor): Literal & { value: string } {
  const token = cursor.advance();
  return { kind: "literal", value: unescape(token.text.slice(1, -1)), span: cursor.spanOf(token) };
}

/** Template: `"` ( Text | `{` `+`? Expression `}` )* `"` */
export function parseTemplate(cursor: Cursor): Template | Literal {
  const { token } = cursor;
  const braces = findPlaceholders(token.text);
  if (braces.length === 0) return parsePlainString(cursor);

  const span = cursor.spanOf(cursor.advance());
  const template: Template = { kind: "template", texts: [], placeholders: [], span };
  let textStart = 1;
  for (const [open, close] of braces) {
    template.texts.push(unescape(token.text.slice(textStart, open)));
    const inner = placeholderCursor(
      cursor,
      token.text.slice(open + 1, close),
      token.start + open + 1,
    );
    template.placeholders.push(cursor.nested(() => parsePlaceholder(inner)));
    textStart = close + 1;
  }
  template.texts.push(unescape(token.text.slice(textStart, -1)));
  return template;
}

/** The offsets of the outermost pairs of braces that hold something. */
function findPlaceholders(written: string): [number, number][] {
  const pairs: [number, number][] = [];
  const unclosed: number[] = [];
  let inInnerString = false;
  for (const { 0: mark, index } of written.matchAll(/\\\\\\"|\\.|[{}]/gs)) {
    if (mark === '\\"' && unclosed.length > 0) inInnerString = !inInnerString;
    if (inInnerString) continue;
    if (mark === "{") unclosed.push(index);
    if (mark === "}" && unclosed.length > 0) {
      const open = unclosed.pop()!;
      while (pairs.length > 0 && pairs.at(-1)![0] > open) pairs.pop();
      pairs.push([open, index]);
    }
  }
  return pairs.filter(([open, close]) => written.slice(open + 1, close).trim() !== "");
}

/** A cursor over a placeholder's text, with one level of `\"` and `\\` taken off. */
function placeholderCursor(outer: Cursor, written: string, offset: number): Cursor {
  const { state } = outer;
  if (!written.includes("\\")) {
    const shifted: ToSpan = (start, end) => outer.toSpan(offset + start, offset + end);
    return new Cursor(tokenize(written).tokens, shifted, state);
  }
  const offsets = Array.from(written.matchAll(/\\["\\]|.|$/gs), ({ index }) => offset + index);
  const toSpan: ToSpan = (start, end) => outer.toSpan(offsets[start]!, offsets[end]!);
  return new Cursor(tokenize(written.replace(/\\(["\\])/g, "$1")).tokens, toSpan, state);
}

function parsePlaceholder(cursor: Cursor): Template["placeholders"][number] {
  try {
    const reserved = cursor.accept("+");
    const value = parseExpression(cursor);
    if (cursor.token.kind !== "end") throw cursor.unexpected("the end of the placeholder");
    return { value, reserved };
  } catch (thrown) {
    if (thrown instanceof Mistake) {
      thrown.problem.hint ??=
        "Braces in a string hold an expression. For a plain brace, write \\{.";
    }
    throw thrown;
  }
}
