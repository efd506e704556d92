// Reads the values under `http`. Whatever is wrong with one is an error that names it.
import { didYouMean } from "../base/suggest.js";
import { describeType, hasFields, type Fields } from "../base/values.js";

/** Templates and environment variables give numbers as text. */
export function amount(name: string, expected: string, value: unknown): number {
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number) && number >= 0) return number;
  throw refusal(name, expected, value);
}

export function count(name: string, value: unknown, least = 0): number {
  const expected = `a whole number, ${least} or more`;
  const number = amount(name, expected, value);
  if (Number.isInteger(number) && number >= least) return number;
  throw refusal(name, expected, value);
}

export function flag(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  if (value === "true" || value === "false") return value === "true";
  throw refusal(name, "true or false", value);
}

export function text(name: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw refusal(name, "text", value);
}

export function choice<T extends string>(name: string, choices: readonly T[], value: unknown): T {
  if (choices.includes(value as T)) return value as T;
  throw refusal(name, `one of ${choices.map((it) => `"${it}"`).join(", ")}`, value);
}

/** A setting that has settings of its own. It may hold secrets, so a wrong one is not quoted. */
export function group(name: string, keys: readonly string[], value: unknown): Fields {
  if (!hasFields(value)) throw notAnObject(name, value);
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown === undefined) return value;
  const hint = didYouMean(unknown, keys) ?? `It takes ${keys.join(", ")}.`;
  throw new Error(`httpCall does not know ${name}.${unknown}. ${hint}`);
}

export function suggestKey(key: string, known: readonly string[]): string | undefined {
  // `retry` means `retries`, although it is fewer letters away from `query`.
  return didYouMean(key === "retry" && known.includes("retries") ? "retries" : key, known);
}

/** Null and false switch off a setting that a tool block has inherited. */
export function isOff(value: unknown): boolean {
  return value === undefined || value === null || value === false || value === "false";
}

export function refusal(name: string, expected: string, value: unknown): Error {
  return new Error(`httpCall expects ${name} to be ${expected}, but got ${describe(value)}`);
}

export function notAnObject(name: string, value: unknown): Error {
  return new Error(`httpCall expects ${name} to be an object, but got ${describeType(value)}`);
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "object" ? describeType(value) : String(value);
}
