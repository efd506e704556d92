import type { List, ObjectExpression, Operation, Raise, Template } from "../../graph/model.js";
import { Failure, Interrupt, interruptAmong, type Outcome } from "../outcome.js";
import type { Run } from "../run.js";
import { assemble } from "./objects.js";
import { OPERATORS } from "./operators.js";
import { fillTemplate, toText } from "./templates.js";

/** An expression whose operands are demanded together. */
export type Combination = ObjectExpression | List | Template | Operation;

/** Its outcome, from those of its operands. Executors have shortcuts for the plain cases. */
export function combine(expression: Combination, outcomes: Outcome[]): Outcome {
  const operands =
    expression.kind === "template" ? outcomes.map((it) => toText(it, expression)) : outcomes;
  const interrupt = interruptAmong(operands);
  // An object keeps its other fields when one fails.
  if (interrupt && !(interrupt instanceof Failure && expression.kind === "object")) {
    return interrupt.asOperand();
  }

  switch (expression.kind) {
    case "object":
      return assemble(expression.parts, operands);
    case "list":
      return operands;
    case "template":
      return fillTemplate(expression, operands as string[]);
    case "operation":
      return operands.reduce((a, b, index) => OPERATORS[expression.operators[index - 1]!](a, b));
  }
}

export function raise({ kind, span }: Raise, message: Outcome, run: Run): Interrupt {
  if (message instanceof Interrupt) return message;
  if (kind === "panic") return run.panic(message as string, span);
  return new Failure({ origin: "throw", message: message as string, span });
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
