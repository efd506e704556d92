import { compare, toNumber } from "../../base/numbers.js";
import type { Operator } from "../../graph/model.js";

function finite(result: number): number | null {
  return Number.isFinite(result) ? result : null;
}

function equals(a: unknown, b: unknown): boolean {
  return (a ?? null) === (b ?? null);
}

export const OPERATORS: Record<Operator, (a: unknown, b: unknown) => unknown> = {
  "+": (a, b) => finite(toNumber(a) + toNumber(b)),
  "-": (a, b) => finite(toNumber(a) - toNumber(b)),
  "*": (a, b) => finite(toNumber(a) * toNumber(b)),
  "/": (a, b) => finite(toNumber(a) / toNumber(b)),
  "%": (a, b) => finite(toNumber(a) % toNumber(b)),
  "==": equals,
  "!=": (a, b) => !equals(a, b),
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
};

export const UNARY_OPERATORS: Record<"not" | "-", (operand: unknown) => unknown> = {
  not: (operand) => !operand,
  "-": (operand) => finite(0 - toNumber(operand)),
};
