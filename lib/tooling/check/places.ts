// A place inside a value, such as the `path` of any of its elements.

/** The step to any element of a list. No key is null. */
export const ELEMENT = null;

/** A computed step: to any element of a list, or any field of an object. */
export const ANY_KEY = true;

/** The value itself, and everything in it. */
export const ANYWHERE = "anywhere";

export type Step = string | typeof ELEMENT | typeof ANY_KEY;
export type Place = readonly Step[] | typeof ANYWHERE;

/** The same place, seen from a value that holds this one at `steps`. */
export function inside(steps: readonly Step[], place: Place): Place {
  return place === ANYWHERE ? place : [...steps, ...place];
}

/** What is left to go after so many steps. */
export function after(count: number, place: Place): Place {
  return place === ANYWHERE ? place : place.slice(count);
}
