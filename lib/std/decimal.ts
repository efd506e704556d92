// Rounding by the decimal digits of a value: exact for any size, but slower than arithmetic.
import type { Fields } from "../base/values.js";
import { badInput, expectNumeric, isMissing, type Numeric } from "./inputs.js";
import { asResult, fromInteger } from "./long-integers.js";

type Rounding = "round" | "floor" | "ceil";

const NUMERAL_PARTS = /^([+-]?)(\d*)\.?(\d*)(?:e(.+))?$/i;

export function roundDecimal(rounding: Rounding, input: Fields): Numeric | null {
  if (isMissing(input.in)) return null;
  const tool = `std.num.${rounding}`;
  const value = expectNumeric(tool, "in", input.in);
  const decimals = Number(expectNumeric(tool, "digits", input.digits ?? 0));
  if (!Number.isSafeInteger(decimals)) {
    throw badInput(tool, "digits", "an integer", String(decimals));
  }

  const units = unitsOf(String(value).trim(), decimals, rounding);
  if (units === undefined) return asResult(value);
  const rounded = Number(`${units}e${-decimals}`);
  if (!Number.isFinite(rounded)) throw new Error(`${tool} would give a number that is too large`);
  const isLong = decimals <= 0 && typeof value !== "number" && !Number.isSafeInteger(rounded);
  return isLong
    ? fromInteger(units * 10n ** BigInt(-decimals), typeof value === "bigint")
    : rounded;
}

/**
 * The rounded value in units of its last digit, or undefined if there is nothing to cut off.
 *
 *     "1.005" to 2 decimals     101 hundredths
 *     "1250" to -2 decimals     13 hundreds
 *     "1.5" to 2 decimals       undefined
 */
function unitsOf(numeral: string, decimals: number, rounding: Rounding): bigint | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = NUMERAL_PARTS.exec(numeral)!;
  const digits = whole + fraction;
  const cut = whole.length + Number(exponent) + decimals;
  if (cut >= digits.length) return undefined;

  const kept = cut > 0 ? BigInt(digits.slice(0, cut)) : 0n;
  const dropped = cut < 0 ? `0${digits}` : digits.slice(cut);
  const isNegative = sign === "-";
  const magnitude = movesAwayFromZero(dropped, isNegative, rounding) ? kept + 1n : kept;
  return isNegative ? -magnitude : magnitude;
}

function movesAwayFromZero(dropped: string, isNegative: boolean, rounding: Rounding): boolean {
  if (rounding === "round") return dropped.charAt(0) >= "5";
  return rounding === (isNegative ? "floor" : "ceil") && /[1-9]/.test(dropped);
}
