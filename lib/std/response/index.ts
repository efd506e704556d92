import { carrying } from "../../base/response-parts.js";
import { didYouMean } from "../../base/suggest.js";
import type { ScalarToolFn } from "../../base/tool-types.js";
import { describeType, isPlainObject, type Fields } from "../../base/values.js";
import { cookiesOf } from "./cookies.js";
import { headersOf } from "./headers.js";

const INPUTS = ["headers", "cookies"];

/** It only computes. The scheduler collects its results, once it knows that they count. */
export const response: ScalarToolFn<Fields, object> = Object.assign(partsFor, {
  // A trace would show the cookies.
  bridge: { sync: true, trace: false },
});

function partsFor(input: Fields): object {
  const unknown = Object.keys(input).find((name) => !INPUTS.includes(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, INPUTS) ?? `Its inputs are: ${INPUTS.join(", ")}.`;
    throw new Error(`std.response has no input "${unknown}". ${hint}`);
  }
  const headers = headersOf(objectAt(input, "headers"));
  return carrying({ headers, cookies: cookiesOf(objectAt(input, "cookies")) });
}

function objectAt(input: Fields, name: string): Fields {
  const value = input[name] ?? {};
  if (isPlainObject(value)) return value;
  throw new Error(`std.response expects ${name} to be an object, but got ${describeType(value)}`);
}
