import { createHttpCall } from "../upstream/index.js";
import * as arrays from "./arrays.js";
import { audit } from "./audit.js";
import { now, toEpoch, toIso } from "./dates.js";
import * as json from "./json.js";
import * as numbers from "./numbers.js";
import * as objects from "./objects.js";
import { cookies, parameter } from "./parameters.js";
import { response } from "./response/index.js";
import { decode } from "./shapes/decode.js";
import { encode } from "./shapes/encode.js";
import { sort } from "./sort.js";
import * as strings from "./strings.js";
import * as totals from "./totals.js";

// Whatever these modules export is a tool.
const namespaces = {
  str: { ...strings, cookies, parameter },
  arr: { ...arrays, ...totals, sort },
  num: { ...numbers },
  obj: { ...objects, decode, encode },
  json: { ...json },
  date: { toIso, toEpoch, now },
};

/** The tools that every bridge can use without being given them. */
export const std = {
  httpCall: createHttpCall(),
  ...namespaces,
  audit,
  response,

  // Names from earlier versions of the language.
  upperCase: strings.toUpperCase,
  lowerCase: strings.toLowerCase,
  filterObject: arrays.filter,
  findObject: arrays.find,
  pickFirst: arrays.first,
  toArray: arrays.toArray,
};

// A registered symbol, since a tools module may import another copy of this package.
const IS_DEFAULT = Symbol.for("bridgeflow.defaultHttpCall");
Object.defineProperty(std.httpCall, IS_DEFAULT, { value: true });

/** Whether it is `std.httpCall` itself, which a gateway swaps for one of its own. */
export function isDefaultHttpCall(tool: unknown): boolean {
  return typeof tool === "function" && IS_DEFAULT in tool;
}

const utilities = new Set<unknown>([
  ...Object.values(namespaces).flatMap((namespace): unknown[] => Object.values(namespace)),
  audit,
  response,
]);

/** Whether it is one of the standard tools other than `httpCall`. */
export function isUtility(tool: unknown): boolean {
  return utilities.has(tool);
}
