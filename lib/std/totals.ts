// The tools of `std.arr` that make one number of a list.
import { compare } from "../base/numbers.js";
import type { Fields } from "../base/values.js";
import { pathTo, valuesBy } from "./by.js";
import { expectList, isMissing, isNumeric, notNumeric, type Numeric } from "./inputs.js";
import { asResult, exactInteger, fromInteger } from "./long-integers.js";
import { pureTool } from "./sync-tool.js";

export const sum = pureTool((input): Numeric | null => {
  if (isMissing(input.in)) return null;
  const terms = numbersIn("std.arr.sum", input);
  let total = 0;
  let magnitude = 0;
  for (const term of terms) {
    const number = Number(term);
    total += number;
    magnitude += Math.abs(number);
  }
  if (magnitude <= Number.MAX_SAFE_INTEGER) return total;

  const exact = sumOfIntegers(terms);
  if (exact !== undefined) return exact;
  if (Number.isFinite(total)) return total;
  throw new Error("std.arr.sum got numbers whose sum is too large");
});

export const min = pureTool((input): Numeric | null => extreme("std.arr.min", input, -1));
export const max = pureTool((input): Numeric | null => extreme("std.arr.max", input, 1));

function numbersIn(tool: string, { in: list, by }: Fields): Numeric[] {
  const numbers: Numeric[] = [];
  valuesBy(tool, expectList(tool, "in", list), by).forEach((value, index) => {
    if (isNumeric(value)) numbers.push(value);
    else if (!isMissing(value)) throw notNumeric(tool, pathTo(index, by), value);
  });
  return numbers;
}

function sumOfIntegers(terms: Numeric[]): Numeric | undefined {
  let total = 0n;
  for (const term of terms) {
    const integer = exactInteger(term);
    if (integer === undefined) return undefined;
    total += integer;
  }
  const hasBigInt = terms.some((term) => typeof term === "bigint");
  return fromInteger(total, hasBigInt);
}

function extreme(tool: string, input: Fields, direction: 1 | -1): Numeric | null {
  if (isMissing(input.in)) return null;
  let best: Numeric | undefined;
  for (const candidate of numbersIn(tool, input)) {
    if (best === undefined || direction * compare(candidate, best) > 0) best = candidate;
  }
  return best === undefined ? null : asResult(best);
}
