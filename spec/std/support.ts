import { expect } from "chai";
import { std } from "../../lib/std/index.js";

function freeze(value) {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}

/** The tools of a namespace as `(in, others)`. Inputs are frozen, so that changing one throws. */
export function toolsOf(namespace) {
  return Object.fromEntries(
    Object.entries(std[namespace]).map(([name, tool]) => [
      name,
      (value, others) => tool(freeze({ in: value, ...others })),
    ]),
  );
}

export const same = (actual, expected) => expect(actual).to.deep.equal(expected);
export const fails = (call, message) => expect(call).to.throw(message);
export const seeded = { seed: 20240501, numRuns: 2000 };
