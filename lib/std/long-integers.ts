// Integers beyond 2^53 arrive as text or as a BigInt, and have to leave with all their digits.
import { toBigInt } from "../base/numbers.js";
import type { Numeric } from "./inputs.js";

/** The integer, if all its digits are known. Those of a number beyond 2^53 are not. */
export function exactInteger(value: Numeric): bigint | undefined {
  return typeof value === "number" && !Number.isSafeInteger(value) ? undefined : toBigInt(value);
}

/** A number if one can hold it. Otherwise text, as from `httpCall`, unless it came as a BigInt. */
export function fromInteger(integer: bigint, wasBigInt: boolean): Numeric {
  const number = Number(integer);
  if (Number.isSafeInteger(number)) return number;
  return wasBigInt ? integer : String(integer);
}

/** The value as a number, unless that would cost an integer its digits. */
export function asResult(value: Numeric): Numeric {
  // Adding 0 turns -0 into 0.
  if (typeof value === "number") return value + 0;
  const integer = exactInteger(value);
  return integer === undefined ? Number(value) : fromInteger(integer, typeof value === "bigint");
}
