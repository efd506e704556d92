// JSON that keeps every digit of a 64-bit id, in both directions.

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** 2^53 has 16 digits, so text without such a run holds no integer that would be rounded. */
const LONG_NUMBER = /(?:^|[\s:,[])-?\d{16}/;
/** Spelled out, V8 skips through the text several times faster than it does for `\d{16}`. */
const SIXTEEN_DIGITS = new RegExp("\\d".repeat(16));
const NUMBER_OR_STRING_START = /"|-?\d[\d.eE+-]*/g;
const INTEGER = /^-?\d+$/;

/** Like `JSON.parse`, but an integer that a number cannot hold becomes a string of its digits. */
export function parseJson(text: string): unknown {
  // Parsing the original first means that syntax errors are about the text as it was written.
  const value: unknown = JSON.parse(text);
  const mayBeRounded = SIXTEEN_DIGITS.test(text) && LONG_NUMBER.test(text);
  return mayBeRounded ? JSON.parse(quoteUnsafeIntegers(text)) : value;
}

function quoteUnsafeIntegers(json: string): string {
  const tokens = new RegExp(NUMBER_OR_STRING_START);
  let result = "";
  let copied = 0;
  for (let match = tokens.exec(json); match; match = tokens.exec(json)) {
    const [token] = match;
    if (token === '"') {
      tokens.lastIndex = endOfString(json, tokens.lastIndex);
    } else if (INTEGER.test(token) && !Number.isSafeInteger(Number(token))) {
      result += `${json.slice(copied, match.index)}"${token}"`;
      copied = tokens.lastIndex;
    }
  }
  return result + json.slice(copied);
}

/** A loop, because a regular expression overflows the stack on strings of many megabytes. */
function endOfString(json: string, start: number): number {
  let index = start;
  while (json[index] !== '"') index += json[index] === "\\" ? 2 : 1;
  return index + 1;
}

/** Like `JSON.stringify`, but a BigInt is written as a bare number, and undefined alone as null. */
export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, undefined, indent) ?? "null";
  } catch {
    // If it was not a BigInt that made it throw, it throws again.
    return stringifyWithBigInts(value, indent);
  }
}

function stringifyWithBigInts(value: unknown, indent?: number): string {
  // A replacer cannot emit raw text, so BigInts pass through as strings with a random prefix.
  let marker: string | undefined;
  const markBigInt = (_key: string, item: unknown): unknown => {
    if (typeof item !== "bigint") return item;
    marker ??= crypto.randomUUID();
    return `${marker}${item}`;
  };
  const json = JSON.stringify(value, markBigInt, indent) ?? "null";
  return marker ? json.replace(new RegExp(`"${marker}(-?\\d+)"`, "g"), "$1") : json;
}

export function copyJson(value: Json | undefined): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyJson);
  // A spread copies `__proto__` as an ordinary key, which can then be assigned like any other.
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) {
    const field = copy[key];
    if (typeof field === "object" && Object.hasOwn(copy, key)) copy[key] = copyJson(field as Json);
  }
  return copy;
}
