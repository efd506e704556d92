import { filter, find, first, toArray } from "./arrays.js";
import { audit } from "./audit.js";
import { createHttpCall } from "../http/index.js";
import { length, toLowerCase, toUpperCase, trim } from "./strings.js";

/** The tools that every bridge can use without being given them. */
export const std = {
  httpCall: createHttpCall(),
  str: { toUpperCase, toLowerCase, trim, length },
  arr: { filter, find, first, toArray },
  audit,

  // Names from earlier versions of the language.
  upperCase: toUpperCase,
  lowerCase: toLowerCase,
  filterObject: filter,
  findObject: find,
  pickFirst: first,
  toArray,
};

const utilities = new Set<unknown>([...Object.values(std.str), ...Object.values(std.arr), audit]);

/** Whether it is one of the standard tools other than `httpCall`. */
export function isUtility(tool: unknown): boolean {
  return utilities.has(tool);
}
