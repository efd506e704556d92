// The forms of the `access` setting, and of the directives that say the same.
import { didYouMean } from "../base/suggest.js";
import { hasFields } from "../base/values.js";

/** Passes if all the names of any one group do. */
export type Alternatives = string[][];

export type AccessSetting =
  "public" | "authenticated" | { scopes?: Alternatives; policies?: Alternatives };

const WORDS = ["public", "authenticated"];
const KEYS = ["scopes", "policies"];

/** Throws what to give instead. */
export function readAccessEntry(pattern: string, value: unknown): AccessSetting {
  if (!/^[\w*]+\.[\w*]+$/.test(pattern)) {
    throw new Error(`"${pattern}" is no pattern. Write Type.field, with * for any letters.`);
  }
  if (value === "public" || value === "authenticated") return value;
  const keys = hasFields(value) ? Object.keys(value) : [];
  const stray = typeof value === "string" ? value : keys.find((key) => !KEYS.includes(key));
  if (!hasFields(value) || keys.length === 0 || stray !== undefined) {
    const hint = stray && didYouMean(stray, [...WORDS, ...KEYS]);
    const advice = "Give public, authenticated, { scopes: [[a]] } or { policies: [[a]] }.";
    throw new Error(hint ? `${advice} ${hint}` : advice);
  }
  return Object.fromEntries(keys.map((key) => [key, readAlternatives(value[key])]));
}

/** One name may stand alone. Several in a plain list could mean "and" as well as "or". */
export function readAlternatives(value: unknown): Alternatives {
  const groups = [value].flat();
  const isAmbiguous = groups.length > 1 && !groups.every(Array.isArray);
  const alternatives = groups.map((group) => [group].flat());
  const isSound = (group: unknown[]): group is string[] =>
    group.length > 0 && group.every((name) => typeof name === "string" && name !== "");
  if (!isAmbiguous && groups.length > 0 && alternatives.every(isSound)) return alternatives;
  throw new Error('Give lists of names: [["a", "b"]] for both, or [["a"], ["b"]] for either.');
}
