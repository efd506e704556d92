import type { Json } from "../graph/model.js";
import type { Span } from "../base/source.js";
import { setField } from "../base/values.js";
import type { Cursor } from "./cursor.js";
import { parsePlainString, parseTemplate, unescape } from "./parse-string.js";
import type { Expression, Literal } from "./syntax.js";

type StringRule = (cursor: Cursor) => Expression;

const WORDS = new Map<string, Json>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Constant: Json | Name | BarePath */
export function parseConstant(cursor: Cursor): Literal {
  const first = cursor.token;
  const isBare = first.kind === "barePath" || (first.kind === "name" && !WORDS.has(first.text));
  if (isBare) cursor.advance();
  const constant: Literal = isBare
    ? { kind: "literal", value: first.text, span: cursor.spanOf(first) }
    : (parseJson(cursor, parsePlainString) as Literal);

  const { token } = cursor;
  const runsOn = token.after === "nothing" && token.kind !== "end" && token.text !== "}";
  if (runsOn && (first.kind === "name" || first.kind === "number")) {
    const hint = 'Use "<-" to read from a handle, or put text in quotes.';
    throw cursor.mistake('Only a constant can follow "="', cursor.spanOf(first), hint);
  }
  return constant;
}

export function atJson(cursor: Cursor): boolean {
  const { kind, text } = cursor.token;
  const startsValue = ["{", "[", "-"].includes(text) || WORDS.has(text);
  return startsValue || kind === "string" || kind === "number";
}

/** JSON on the right of `<-`, where every string is a template. */
export function parseJsonWithTemplates(cursor: Cursor): Expression {
  return parseJson(cursor, parseTemplate);
}

/** Json: String | `-`? Number | `true` | `false` | `null` | List | Object */
function parseJson(cursor: Cursor, parseString: StringRule): Expression {
  const first = cursor.token;
  if (first.kind === "string") return parseString(cursor);
  if (cursor.at("[")) return cursor.nested(() => parseList(cursor, parseString));
  if (cursor.at("{")) return cursor.nested(() => parseObject(cursor, parseString));
  if (WORDS.has(first.text)) {
    return literal(WORDS.get(cursor.advance().text) ?? null, cursor.spanOf(first));
  }
  return parseNumber(cursor);
}

function parseNumber(cursor: Cursor): Literal {
  const first = cursor.token;
  const isNegative = cursor.accept("-");
  if (cursor.token.kind !== "number") {
    const hint =
      "Text takes quotes. To build an object from wires, write target { .key <- source }.";
    throw cursor.unexpected("a JSON value", cursor.token.kind === "name" ? hint : undefined);
  }
  const { text } = cursor.advance();
  const size = Number(text);
  const span = cursor.spanFrom(first);
  if (/^0\d/.test(text)) {
    throw cursor.mistake(
      "A number cannot start with 0",
      span,
      "Put it in quotes to keep its zeros.",
    );
  }
  if (!Number.isFinite(size) || (/^\d+$/.test(text) && BigInt(text) !== BigInt(size))) {
    const message = "This number is too large to be kept exactly";
    throw cursor.mistake(message, span, "Put it in quotes to keep its digits.");
  }
  return literal(isNegative ? 0 - size : size, span);
}

/** List: `[` ( Json ( `,` Json )* )? `]` */
function parseList(cursor: Cursor, parseString: StringRule): Expression {
  const first = cursor.advance();
  // Only values are kept as long as there is no template, since a list can have millions of them.
  const values: Json[] = [];
  let items: Expression[] | undefined;
  parseUntil(cursor, "]", () => {
    const item = parseJson(cursor, parseString);
    if (!items && item.kind === "literal") values.push(item.value);
    else (items ??= values.map((value) => literal(value, item.span))).push(item);
  });
  const span = cursor.spanFrom(first);
  return items ? { kind: "list", items, span } : literal(values, span);
}

/** Object: `{` ( String `:` Json ( `,` String `:` Json )* )? `}` */
function parseObject(cursor: Cursor, parseString: StringRule): Expression {
  const first = cursor.advance();
  const entries: [string, Expression][] = [];
  parseUntil(cursor, "}", () => {
    if (cursor.token.kind !== "string") {
      const hint = "This is JSON. To build an object from wires, write target { .key <- source }.";
      throw cursor.unexpected("a quoted key", hint);
    }
    const key = unescape(cursor.advance().text.slice(1, -1));
    cursor.expect(":");
    entries.push([key, parseJson(cursor, parseString)]);
  });

  const span = cursor.spanFrom(first);
  const value: Record<string, Json> = {};
  for (const [key, entry] of entries) {
    if (entry.kind !== "literal") return { kind: "object", entries, span };
    setField(value, key, entry.value);
  }
  return literal(value, span);
}

/** Comma-separated items. The last may have a comma too. */
function parseUntil(cursor: Cursor, close: string, parseItem: () => void): void {
  while (!cursor.accept(close)) {
    parseItem();
    if (!cursor.at(close) && !cursor.accept(",")) throw cursor.unexpected(`"," or "${close}"`);
  }
}

function literal(value: Json, span: Span): Literal {
  return { kind: "literal", value, span };
}
