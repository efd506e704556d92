// Where to read on after a mistake, so that it is told once and hides no other.
import { isKeyword, type Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { RESERVED_WORDS } from "./parse-with.js";
import type { Broken, Name } from "./syntax.js";

/** No statement is two words in a row that start like this, so it is safe to resume here. */
export function atBlockStart(cursor: Cursor): boolean {
  if (cursor.token.after !== "lineBreak" || cursor.peek(1).kind !== "name") return false;
  return ["bridge", "tool", "define", "const"].some((keyword) => cursor.atKeyword(keyword));
}

export function skipToNextBlock(cursor: Cursor): void {
  while (cursor.token.kind !== "end" && !atBlockStart(cursor)) cursor.advance();
}

export function bracesBalance(tokens: Token[]): boolean {
  const count = (brace: string): number => tokens.filter(({ text }) => text === brace).length;
  return count("{") === count("}");
}

/** Moves to the first statement after the mistake that is not inside this one's own braces. */
export function skipStatement(cursor: Cursor, start: number): Broken {
  const failedAt = Math.max(cursor.index, start + 1);
  cursor.index = start;
  const first = cursor.token;
  const ownTokens: Token[] = [];

  for (let depth = 0; cursor.token.kind !== "end";) {
    if (cursor.index >= failedAt) {
      const startsAnew = cursor.at("}") || atStatementStart(cursor);
      if ((depth <= 0 && startsAnew) || atBlockStart(cursor)) break;
    }
    const token = cursor.advance();
    if (token.text === "{") depth++;
    if (token.text === "}") depth--;
    if (depth === 0) ownTokens.push(token);
  }
  const declares = seemsToDeclare(ownTokens).map((token): Name => {
    return { text: token.text, span: cursor.spanOf(token) };
  });
  return { kind: "broken", declares, span: cursor.spanFrom(first) };
}

/** Whether a line starts here that is not the rest of an expression or of a list. */
function atStatementStart(cursor: Cursor): boolean {
  const { kind, text, after } = cursor.token;
  if (after !== "lineBreak" || [",", "]", ")"].includes(cursor.peek(1).text)) return false;
  if (kind === "name") return text === "with" || !RESERVED_WORDS.has(text);
  return text === "." || text === "..." || (text === "[" && cursor.peek(2).text === "]");
}

/** Later uses of these names are not mistakes of their own. */
function seemsToDeclare(tokens: Token[]): Token[] {
  const isWith = isKeyword(tokens[0], "with");
  return tokens.filter((token, index) => {
    if (token.kind !== "name" || index === 0) return false;
    // A second word in a row, as after `alias`, a misspelled keyword or `let`.
    return isWith || index === 1 || isKeyword(tokens[index - 1], "as");
  });
}
