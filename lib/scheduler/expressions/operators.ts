import { ADDS_TEXT, compare, isWords, toNumber } from "../../base/numbers.js";
import type { Operation, Operator } from "../../graph/model.js";
import { fail, type Outcome } from "../outcome.js";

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

/** Executors may apply the operators themselves, unless this is true and an operand is text. */
export function adds({ operators }: Operation): boolean {
  return operators.includes("+");
}

export function operate({ operators, span }: Operation, operands: unknown[]): Outcome {
  let result = operands[0];
  for (const [index, operator] of operators.entries()) {
    const operand = operands[index + 1];
    if (operator === "+" && (isWords(result) || isWords(operand))) return fail(ADDS_TEXT, span);
    result = OPERATORS[operator](result, operand);
  }
  return result;
}
