// How the language reads a value as a number, and how it orders two values.

const NUMERIC_TEXT = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*$/;
const INTEGER_TEXT = /^\s*[+-]?\d+\s*$/;

/** NaN for null, and for whatever else has no sensible number. */
export function toNumber(value: unknown): number {
  if (typeof value === "number") return value;
  if (typeof value === "string") return NUMERIC_TEXT.test(value) ? Number(value) : NaN;
  const converts = typeof value === "boolean" || typeof value === "bigint" || value instanceof Date;
  return converts ? Number(value) : NaN;
}

/** Negative, zero or positive; or NaN, which makes every ordering false. */
export function compare(a: unknown, b: unknown): number {
  const left = toNumber(a);
  const right = toNumber(b);
  if (left === right) return Math.abs(left) > Number.MAX_SAFE_INTEGER ? compareExactly(a, b) : 0;
  const difference = left - right;
  if (!Number.isNaN(difference) || typeof a !== "string" || typeof b !== "string") {
    return difference;
  }
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** For two numbers that round to the same one. Only integers are told apart. */
function compareExactly(a: unknown, b: unknown): number {
  const [left, right] = [toBigInt(a), toBigInt(b)];
  return left === undefined || right === undefined ? 0 : Number(left - right);
}

export function toBigInt(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  const isInteger = typeof value === "string" ? INTEGER_TEXT.test(value) : Number.isInteger(value);
  return isInteger ? BigInt(value as string | number) : undefined;
}

/** Text that is no numeral. Whoever adds it means to join it, and null would hide the mistake. */
export function isWords(value: unknown): boolean {
  return typeof value === "string" && !NUMERIC_TEXT.test(value);
}

export const ADDS_TEXT =
  '"+" adds numbers, but got text. To join text, use a template such as "Hi {name}".';
