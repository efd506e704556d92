import type { Key } from "./model.js";

const NAME = /^[\p{L}_][\p{L}\p{M}\p{Nd}_-]*$/u;

/** Keys as they are written after a handle: `.items[0]["a b"]`. */
export function describeKeys(keys: readonly Key[]): string {
  const isName = (key: Key): boolean => typeof key === "string" && NAME.test(key);
  return keys.map((key) => (isName(key) ? `.${key}` : `[${JSON.stringify(key)}]`)).join("");
}

/** The key of an object literal: bare if it is a name. */
export function describeKey(key: string): string {
  return NAME.test(key) ? key : JSON.stringify(key);
}
