import type { ParseError } from "jsonc-parser";
import type { Span } from "../base/source.js";

interface JsonProblem {
  cause: string;
  span: Span;
}

const CAUSES: Record<string, string> = {
  InvalidNumberFormat: "this number is malformed",
  UnexpectedEndOfNumber: "this number is cut short",
  PropertyNameExpected: "expected a name in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "there is more text after the value",
  InvalidCommentToken: "JSON has no comments",
  UnexpectedEndOfString: "this string is not closed on its line",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidEscapeCharacter: "this string has an unknown escape; write a backslash as \\\\",
  InvalidCharacter: "this string holds a tab or another control character; escape it",
};

/** The first mistake in a JSON text. `JSON.parse` often gives no place, so this parses again. */
export async function findJsonProblem(text: string): Promise<JsonProblem | undefined> {
  const { parse, printParseErrorCode } = await import("jsonc-parser");
  const errors: ParseError[] = [];
  parse(text, errors, { disallowComments: true });
  const [error] = errors;
  if (!error) return undefined;

  // A text that ends too soon is marked at its last character, not on an empty line after it.
  const start = Math.min(error.offset, text.trimEnd().length - 1);
  const token = text.slice(error.offset, error.offset + error.length);
  const closesAfterComma = /^[}\]]$/.test(token) && text.slice(0, start).trimEnd().endsWith(",");
  const cause = closesAfterComma
    ? `remove the comma before ${token}`
    : (CAUSES[printParseErrorCode(error.error)] ?? explainUnknownToken(token));
  return { cause, span: { source: 0, start, end: start + error.length } };
}

function explainUnknownToken(token: string): string {
  if (/^[“”„‘’]/.test(token)) return 'it has curly quotes; use straight ones (")';
  if (token.startsWith("```")) return "remove the Markdown fence around it";
  if (token.startsWith("'")) return "it has single quotes; use double ones";
  if (/^[\s\p{Cf}]/u.test(token)) {
    const code = token.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
    return `it has an invisible character (U+${code}); use a plain space`;
  }
  return "expected text in double quotes, a number, true, false or null";
}
