// Rounding by the decimal digits of a value: exact for any size, but slower than arithmetic.
import { badInput, expectNumeric, isMissing, type Numeric } from "./inputs.js";
import type { Fields } from "../base/values.js";
import { asResult, fromInteger } from "./long-integers.js";

export type Rounding = "round" | "floor" | "ceil";

const NUMERAL_PARTS = /^([+-]?)(\d*)\.?(\d*)(?:e(.+))?$/i;

export function roundDecimal(rounding: Rounding, input: Fields): Numeric | null {
  if (isMissing(input.in)) return null;
  const tool = `std.num.${rounding}`;
  const value = expectNumeric(tool, "in", input.in);
  const places = Number(expectNumeric(tool, "digits", input.digits ?? 0));
  if (!Number.isSafeInteger(places)) throw badInput(tool, "digits", "an integer", String(places));

  const units = unitsOf(String(value).trim(), places, rounding);
  if (units === undefined) return asResult(value);
  const rounded = Number(`${units}e${-places}`);
  if (!Number.isFinite(rounded)) throw new Error(`${tool} would give a number that is too large`);
  const isLong = places <= 0 && typeof value !== "number" && !Number.isSafeInteger(rounded);
  return isLong ? fromInteger(units * 10n ** BigInt(-places), typeof value === "bigint") : rounded;
}

/** The rounded value in units of its last place, or undefined if there is nothing to cut off. */
function unitsOf(numeral: string, places: number, rounding: Rounding): bigint | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = NUMERAL_PARTS.exec(numeral)!;
  const digits = whole + fraction;
  const cut = whole.length + Number(exponent) + places;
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
