// Paths into a value, in which a step may stand for many keys: "the `url` of any element".

/** The step to any element of a list. No key is null. */
export const ELEMENT = null;

/** A computed step: to any element of a list, or any field of an object. */
export const ANY_KEY = true;

/** The value itself, and everything in it. */
export const ANYWHERE = "anywhere";

export type Step = string | typeof ELEMENT | typeof ANY_KEY;
export type ValuePath = readonly Step[] | typeof ANYWHERE;

/** The same path, seen from a value that holds this one at `steps`. */
export function inside(steps: readonly Step[], path: ValuePath): ValuePath {
  return path === ANYWHERE ? path : [...steps, ...path];
}

/** What is left to go after so many steps. */
export function after(count: number, path: ValuePath): ValuePath {
  return path === ANYWHERE ? path : path.slice(count);
}

/** Whether the step picks an item of a list, which may be counted from its end. */
export function isPosition(step: string): boolean {
  return /^-?\d+$/.test(step);
}
