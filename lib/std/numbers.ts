import { roundDecimal } from "./decimal.js";
import { badInput, expectNumeric, isMissing, wrongType, type Numeric } from "./inputs.js";
import { asResult, exactInteger } from "./long-integers.js";
import { pureTool } from "./sync-tool.js";

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/**
 * Multiplying by a power of ten is inexact: 1.005 * 100 is 100.49999999999999. But dividing a
 * count of units below this limit gives the very number that its decimal digits stand for. So the
 * product only finds the neighbours, and the value is compared with a quotient. To round 1.005:
 *
 *     floor(1.005 * 100) is 100     so it lies between 1.00 and 1.01
 *     100.5 / 100 is 1.005          the very same number, so it is halfway
 *     101 / 100 is 1.01             the result
 */
const MAX_UNITS = 1e14;

/** NaN if the table has none, which fails the test against `MAX_UNITS`. */
function scaleFor(digits: unknown): number {
  if (typeof digits === "number") return POWERS_OF_TEN[digits] ?? NaN;
  return isMissing(digits) ? 1 : NaN;
}

export const round = pureTool((input): Numeric | null => {
  const value = input.in;
  if (typeof value === "number") {
    const scale = scaleFor(input.digits);
    const size = Math.abs(value);
    const below = Math.floor(size * scale);
    if (below < MAX_UNITS) {
      const rounded = (below + Number(size >= (below + 0.5) / scale)) / scale;
      // Subtracting from 0 never gives -0.
      return value > 0 ? rounded : 0 - rounded;
    }
  }
  return roundDecimal("round", input);
});

export const floor = pureTool((input): Numeric | null => {
  const value = input.in;
  if (typeof value === "number") {
    const scale = scaleFor(input.digits);
    const nearest = Math.floor(value * scale + 0.5);
    if (Math.abs(nearest) < MAX_UNITS) return (nearest - Number(nearest / scale > value)) / scale;
  }
  return roundDecimal("floor", input);
});

export const ceil = pureTool((input): Numeric | null => {
  const value = input.in;
  if (typeof value === "number") {
    const scale = scaleFor(input.digits);
    const nearest = Math.floor(value * scale + 0.5);
    if (Math.abs(nearest) < MAX_UNITS) return (nearest + Number(nearest / scale < value)) / scale;
  }
  return roundDecimal("ceil", input);
});

export const abs = pureTool((input): Numeric | null => {
  if (isMissing(input.in)) return null;
  const value = asResult(expectNumeric("std.num.abs", "in", input.in));
  if (typeof value === "number") return Math.abs(value);
  if (typeof value === "string") return value.replace("-", "");
  return value < 0n ? -value : value;
});

export const toBigInt = pureTool(({ in: value }): bigint | null => {
  if (isMissing(value)) return null;
  const tool = "std.num.toBigInt";
  if (typeof value !== "number" && typeof value !== "string" && typeof value !== "bigint") {
    throw wrongType(tool, "in", "an integer", value);
  }
  const integer = exactInteger(value);
  if (integer !== undefined) return integer;
  throw badInput(tool, "in", "an integer", whyNoInteger(value));
});

function whyNoInteger(value: Numeric): string {
  if (typeof value === "string") return "a string that is not its digits";
  if (Number.isInteger(value)) return "a number beyond 2^53, which may have lost digits";
  return `the number ${value}`;
}
