// Checks of a tool's inputs. For the error, each takes the tool's full name and the path to the
// value in its input, such as `in[2].price`.
import { shortened } from "../base/display.js";
import { toNumber } from "../base/numbers.js";
import { describeType, type Fields } from "../base/values.js";

/** What the tools take for a number: text is a numeral. */
export type Numeric = number | bigint | string;

const MAX_DEPTH = 1000;
const MAX_QUOTED_LENGTH = 60;
const LONE_SURROGATE = /\p{Surrogate}/u;

export function isMissing(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

/** An object whose content is its fields, unlike a list, a date or a map. */
export function isRecord(value: unknown): value is Fields {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export function badInput(tool: string, path: string, expected: string, got: string): Error {
  return new Error(`${tool} expects ${path} to be ${expected}, but got ${got}`);
}

/** It names the type and leaves out the value, which may be a secret. */
export function wrongType(tool: string, path: string, expected: string, got: unknown): Error {
  return badInput(tool, path, expected, describe(got));
}

function describe(value: unknown): string {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "an invalid date" : "a date";
  return describeType(value);
}

export function quote(text: string): string {
  return JSON.stringify(shortened(text, MAX_QUOTED_LENGTH));
}

export function expectList(tool: string, path: string, value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongType(tool, path, "an array", value);
}

export function expectText(tool: string, path: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw wrongType(tool, path, "a string", value);
}

/** Half of a character has no bytes, and a search for it would cut the whole one. */
export function expectWholeCharacters(tool: string, path: string, value: unknown): string {
  const text = expectText(tool, path, value);
  if (!LONE_SURROGATE.test(text)) return text;
  throw badInput(tool, path, "Unicode text", "a string with half of a surrogate pair");
}

export function expectRecord(tool: string, path: string, value: unknown): Fields {
  if (isRecord(value)) return value;
  throw wrongType(tool, path, "an object", value);
}

export function isNumeric(value: unknown): value is Numeric {
  const mayBe = typeof value === "number" || typeof value === "string" || typeof value === "bigint";
  return mayBe && Number.isFinite(toNumber(value));
}

export function notNumeric(tool: string, path: string, value: unknown): Error {
  const isTooLarge = typeof value !== "number" && Math.abs(toNumber(value)) === Infinity;
  if (isTooLarge) return badInput(tool, path, "a number", "one that is too large");
  if (typeof value !== "string") return wrongType(tool, path, "a number", value);
  return badInput(tool, path, "a number", "a string that is not a numeral");
}

export function expectNumeric(tool: string, path: string, value: unknown): Numeric {
  if (isNumeric(value)) return value;
  throw notNumeric(tool, path, value);
}

/** The arguments of `slice`. */
export function expectRange(tool: string, input: Fields): [start?: number, end?: number] {
  const indexAt = (name: string): number | undefined =>
    isMissing(input[name]) ? undefined : Number(expectNumeric(tool, name, input[name]));
  return [indexAt("start"), indexAt("end")];
}

/** A scalar as a template writes it, or undefined for anything else. */
export function scalarText(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "boolean" || isNumeric(value)) return String(value);
  const isDate = value instanceof Date && !Number.isNaN(value.getTime());
  return isDate ? value.toISOString() : undefined;
}

export function notScalar(tool: string, path: string, value: unknown): Error {
  return wrongType(tool, path, "a string, a number or a boolean", value);
}

/** Stops a walk through a value before the call stack does. */
export function checkDepth(tool: string, depth: number): void {
  if (depth <= MAX_DEPTH) return;
  throw new Error(`${tool} got a value that contains itself or is over ${MAX_DEPTH} levels deep`);
}
