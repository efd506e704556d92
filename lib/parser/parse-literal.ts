import type { Span } from "../base/source.js";
import { setField } from "../base/values.js";
import type { Json } from "../graph/model.js";
import type { Cursor } from "./cursor.js";
import { parseExpression } from "./parse-expression.js";
import { parsePlainString, parseTemplate } from "./parse-string.js";
import type { Expression, Literal } from "./syntax.js";

/** How the items of a list and the values of an object are read. */
type ItemRule = (cursor: Cursor) => Expression;

const WORDS = new Map<string, Json>([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** Constant: Json | Name | BarePath. One of `enders` may touch it. */
export function parseConstant(cursor: Cursor, enders = ["}"]): Literal {
  const first = cursor.token;
  const isBare = first.kind === "barePath" || (first.kind === "name" && !WORDS.has(first.text));
  if (isBare) cursor.advance();
  const constant: Literal = isBare
    ? { kind: "literal", value: first.text, span: cursor.spanOf(first) }
    : (parseJson(cursor) as Literal);

  const { token } = cursor;
  const runsOn = token.after === "nothing" && token.kind !== "end" && !enders.includes(token.text);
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

/** Value: Template | Scalar | List | Object, with expressions as items and names as keys too */
export function parseValueLiteral(cursor: Cursor): Expression {
  return cursor.token.kind === "string" ? parseTemplate(cursor) : parseWithItems(cursor, parseItem);
}

/** Plain JSON is not counted as operands, since a list of data can have millions of items. */
function parseItem(cursor: Cursor): Expression {
  const { state } = cursor;
  const { operands } = state;
  const isAlone =
    [",", "]", "}"].includes(cursor.peek(1).text) && !["[", "{"].includes(cursor.token.text);
  const item = isAlone && atJson(cursor) ? parseValueLiteral(cursor) : parseExpression(cursor);
  if (item.kind === "literal") state.operands = operands;
  return item;
}

/** Json: String | Scalar | List | Object */
function parseJson(cursor: Cursor): Expression {
  return cursor.token.kind === "string"
    ? parsePlainString(cursor)
    : parseWithItems(cursor, parseJson);
}

/** Scalar: `-`? Number | `true` | `false` | `null` */
function parseWithItems(cursor: Cursor, item: ItemRule): Expression {
  const first = cursor.token;
  if (cursor.at("[")) return cursor.nested(() => parseList(cursor, item));
  if (cursor.at("{")) return cursor.nested(() => parseObject(cursor, item));
  if (WORDS.has(first.text)) {
    return literal(WORDS.get(cursor.advance().text) ?? null, cursor.spanOf(first));
  }
  return parseNumber(cursor);
}

function parseNumber(cursor: Cursor): Literal {
  const first = cursor.token;
  const isNegative = cursor.accept("-");
  if (cursor.token.kind !== "number") {
    const hint = 'Text takes quotes. To put a source in a list or an object, use "<-" and not "=".';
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

/** List: `[` ( Item ( `,` Item )* )? `]` */
function parseList(cursor: Cursor, readItem: ItemRule): Expression {
  const first = cursor.advance();
  // Until an expression comes, items are kept without their nodes, since there can be millions.
  const values: Json[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  let items: Expression[] | undefined;
  parseUntil(cursor, "]", () => {
    const item = readItem(cursor);
    if (!items && item.kind === "literal") {
      values.push(item.value);
      starts.push(item.span.start);
      ends.push(item.span.end);
      return;
    }
    items ??= values.map((value, index) => {
      return literal(value, { ...item.span, start: starts[index]!, end: ends[index]! });
    });
    items.push(item);
  });
  const span = cursor.spanFrom(first);
  return items ? { kind: "list", items, span } : literal(values, span);
}

/** Object: `{` ( Key `:` Item ( `,` Key `:` Item )* )? `}` */
function parseObject(cursor: Cursor, readItem: ItemRule): Expression {
  const first = cursor.advance();
  const entries: [string, Expression][] = [];
  parseUntil(cursor, "}", () => {
    const key = parseKey(cursor, readItem !== parseJson);
    cursor.expect(":", readItem === parseJson ? undefined : "An object is written { key: value }.");
    entries.push([key, readItem(cursor)]);
  });

  const span = cursor.spanFrom(first);
  const value: Record<string, Json> = {};
  for (const [key, entry] of entries) {
    if (entry.kind !== "literal") return { kind: "object", entries, span };
    setField(value, key, entry.value);
  }
  return literal(value, span);
}

function parseKey(cursor: Cursor, mayBeName: boolean): string {
  const { kind } = cursor.token;
  if (kind === "string") return parsePlainString(cursor).value;
  if (mayBeName) return cursor.expectName("a key", "An object is written { key: value }.").text;
  throw cursor.unexpected(
    "a quoted key",
    'After "=" comes JSON. After "<-", keys may be bare names.',
  );
}

/** Comma-separated items. The last may have a comma too. */
function parseUntil(cursor: Cursor, close: string, parseEntry: () => void): void {
  while (!cursor.accept(close)) {
    parseEntry();
    if (!cursor.at(close) && !cursor.accept(",")) throw cursor.unexpected(`"," or "${close}"`);
  }
}

function literal(value: Json, span: Span): Literal {
  return { kind: "literal", value, span };
}
