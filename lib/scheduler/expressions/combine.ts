import type {
  Caught,
  List,
  Lookup,
  NullFilter,
  ObjectExpression,
  Operation,
  Template,
  WriteGroup,
} from "../../graph/model.js";
import type { Frame, Step } from "../frame.js";
import { Exit, Failure, interruptAmong, type Outcome } from "../outcome.js";
import type { Run } from "../run.js";
import { combineWrites } from "../writes/waiting.js";
import { caught } from "./errors.js";
import { applyNullFilter } from "./nulls.js";
import { assemble } from "./objects.js";
import { operate } from "./operators.js";
import { lookUp } from "./paths.js";
import { fillTemplate, toText } from "./templates.js";

/** An expression whose operands are demanded together. */
export type Combination =
  ObjectExpression | List | Template | Operation | Lookup | Caught | WriteGroup | NullFilter;

/** Its outcome, from those of its operands. Executors have shortcuts for the plain cases. */
export function combine(expression: Combination, outcomes: Outcome[], run: Run): Outcome {
  const operands =
    expression.kind === "template" ? outcomes.map((it) => toText(it, expression)) : outcomes;
  const interrupt = interruptAmong(operands);
  if (interrupt && !(interrupt instanceof Failure)) return interrupt;

  switch (expression.kind) {
    case "object":
      return assemble(expression.parts, operands);
    case "list":
      return interrupt?.asOperand() ?? operands;
    case "lookup":
      return lookUp(operands[0], operands[1], expression, run);
    case "caught":
      return caught(operands[0]);
    case "writes":
      return combineWrites(expression, operands, run);
    case "template":
      return interrupt?.asOperand() ?? fillTemplate(expression, operands as string[]);
    case "operation":
      return interrupt?.asOperand() ?? operate(expression, operands);
    case "nulls":
      return applyNullFilter(expression, operands);
  }
}

/** Runs the operands' steps too, for an expression that its executor has no shortcut for. */
export function combineSteps(expression: Combination, steps: Step[], frame: Frame): Outcome {
  const outcomes: Outcome[] = [];
  for (const step of steps) {
    const outcome = step(frame);
    if (outcome instanceof Exit && stopsAtExit(expression)) return outcome;
    outcomes.push(outcome);
  }
  return combine(expression, outcomes, frame.run);
}

export function stopsAtExit(expression: Combination): boolean {
  return expression.kind === "object" && expression.stopsAtExit === true;
}

/** Whether `on error` takes this: it is fresh from the function, and no reference has read it. */
export function isOwnFailure(outcome: Outcome): boolean {
  return outcome instanceof Failure && outcome.fault.origin === "tool" && !outcome.fault.span;
}

/** Whether the next wire to the same target gets its turn. */
export function givesWay(outcome: Outcome): boolean {
  return outcome === null || outcome === undefined || outcome instanceof Failure;
}

/** Of a wire that gave way and the next one: a value, or else the last failure. */
export function betterOf(earlier: Outcome, later: Outcome): Outcome {
  if (later === undefined) return earlier;
  return later === null && earlier instanceof Failure ? earlier : later;
}
