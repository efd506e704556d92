// The executor that needs no generated code: each expression becomes a closure.
import { copyJson } from "../../base/json.js";
import { childrenOf } from "../../graph/edges.js";
import type * as Model from "../../graph/model.js";
import { demandAwaited } from "../cells.js";
import {
  betterOf,
  combine,
  combineSteps,
  givesWay,
  isOwnFailure,
  type Combination,
} from "../expressions/combine.js";
import { raise } from "../expressions/errors.js";
import { shapeOf } from "../expressions/objects.js";
import { adds, OPERATORS, UNARY_OPERATORS } from "../expressions/operators.js";
import { readPath } from "../expressions/paths.js";
import { isUrlTemplate, toText } from "../expressions/templates.js";
import type { Frame, Step } from "../frame.js";
import { Exit, Failure, failureFrom, Interrupt, type Outcome } from "../outcome.js";
import type { Cell, Referents } from "../plan/model.js";
import { flatObjectStep } from "./flat-object.js";
import { evaluate, operandFor, referenceStep, type Operand, type StepScope } from "./operands.js";

export function interpret(
  cells: readonly Cell[],
  referents: Referents,
  onRead?: StepScope["onRead"],
): void {
  for (const cell of cells) {
    const scope = { depth: cell.depth, referents, onRead };
    cell.step = cellStep(cell, stepFor(cell.expression, scope));
  }
}

function cellStep(cell: Cell, step: Step): Step {
  return (frame) => {
    try {
      return demandAwaited(frame, cell) ?? step(frame);
    } catch (thrown) {
      return failureFrom(thrown, "engine", cell.span);
    }
  };
}

function operandOf(expression: Model.Expression, scope: StepScope): Operand {
  if (expression.kind !== "path") return operandFor(expression, stepFor(expression, scope), scope);
  const base = operandOf(expression.base, scope);
  const step: Step = (frame) => readPath(evaluate(base, frame), expression, frame.run);
  const { onRead } = scope;
  if (!onRead || expression.keys.length === 0) return operandFor(expression, step, scope);

  const watched: Step = (frame) => {
    const outcome = step(frame);
    if (!(outcome instanceof Interrupt)) onRead(expression, outcome);
    return outcome;
  };
  return { ...operandFor(expression, watched, scope), firstKey: undefined };
}

function stepFor(expression: Model.Expression, scope: StepScope): Step {
  if (expression.kind === "path") {
    const path = operandOf(expression, scope);
    return (frame) => evaluate(path, frame);
  }
  const operands = childrenOf(expression).map((child) => operandOf(child, scope));
  const first = operands[0]!;
  switch (expression.kind) {
    case "literal": {
      const { value } = expression;
      // A copy, so that nothing that is done to it reaches a later request.
      return typeof value === "object" && !expression.isLent ? () => copyJson(value) : () => value;
    }
    case "node":
      return referenceStep(scope.referents.get(expression.node)!, scope);
    case "object":
      return objectStep(expression, operands);
    case "template":
      return templateStep(expression, operands);
    case "operation":
      return operationStep(expression, operands);
    case "list":
    case "lookup":
    case "caught":
    case "writes":
    case "nulls":
      return combinationStep(expression, operands);
    case "unary":
      return unaryStep(expression, first);
    case "logical":
      return logicalStep(expression, operands);
    case "conditional":
      return conditionalStep(expression, operands);
    case "gate":
      return gateStep(expression, operands);
    case "catch":
      return catchStep(expression, operands);
    case "first":
      return firstOfStep(operands);
    case "throw":
    case "panic":
      return (frame) => raise(expression, evaluate(first, frame), frame.run);
    case "continue":
    case "break": {
      const exit = new Exit(expression.kind, expression.depth);
      return () => exit;
    }
  }
}

function combinationStep(expression: Combination, operands: Operand[]): Step {
  const steps = operands.map((operand) => (frame: Frame) => evaluate(operand, frame));
  return (frame) => combineSteps(expression, steps, frame);
}

function objectStep(object: Model.ObjectExpression, operands: Operand[]): Step {
  const isFlat = shapeOf(object.parts) && object.parts.every(isOneAssignment);
  return isFlat ? flatObjectStep(object, operands) : combinationStep(object, operands);
}

/** An inherited name such as `toString` cannot be assigned if `Object.prototype` is frozen. */
function isOneAssignment({ path }: Model.Part): boolean {
  return path.length === 1 && !(path[0]! in Object.prototype);
}

function templateStep(template: Model.Template, operands: Operand[]): Step {
  if (operands.length > 1 || isUrlTemplate(template)) return combinationStep(template, operands);
  const [before, after] = template.texts as [string, string];
  const [placeholder] = operands as [Operand];
  return (frame) => {
    const text = toText(evaluate(placeholder, frame), template);
    return typeof text === "string" ? before + text + after : text.asOperand();
  };
}

function operationStep(operation: Model.Operation, operands: Operand[]): Step {
  if (operands.length > 2) return combinationStep(operation, operands);
  const [left, right] = operands as [Operand, Operand];
  const operate = OPERATORS[operation.operators[0]!];
  const isSum = adds(operation);
  return (frame) => {
    const a = evaluate(left, frame);
    const b = evaluate(right, frame);
    const addsText = isSum && (typeof a === "string" || typeof b === "string");
    return a instanceof Interrupt || b instanceof Interrupt || addsText
      ? combine(operation, [a, b], frame.run)
      : operate(a, b);
  };
}

function unaryStep({ operator }: Model.Unary, operand: Operand): Step {
  const operate = UNARY_OPERATORS[operator];
  return (frame) => {
    const outcome = evaluate(operand, frame);
    return outcome instanceof Interrupt ? outcome.asOperand() : operate(outcome);
  };
}

function logicalStep({ operator }: Model.Logical, operands: Operand[]): Step {
  const decisive = operator === "or";
  return (frame) => {
    // An index, since leaving a `for…of` early has to close its iterator.
    for (let index = 0; index < operands.length; index++) {
      const outcome = evaluate(operands[index]!, frame);
      if (outcome instanceof Interrupt) return outcome.asOperand();
      if (Boolean(outcome) === decisive) return decisive;
    }
    return !decisive;
  };
}

function conditionalStep({ branches }: Model.Conditional, [test, ...choices]: Operand[]): Step {
  return (frame) => {
    const outcome = evaluate(test!, frame);
    if (outcome instanceof Interrupt) return outcome.asOperand();
    const choice = outcome ? 0 : 1;
    take(frame, branches[choice]);
    return evaluate(choices[choice]!, frame);
  };
}

function gateStep({ operators, branches }: Model.Gate, operands: Operand[]): Step {
  const passesFalsy = operators.map((operator) => operator === "||");
  return (frame) => {
    let outcome = evaluate(operands[0]!, frame);
    for (let index = 1; index < operands.length; index++) {
      if (outcome instanceof Interrupt) break;
      const goesOn = passesFalsy[index - 1] ? !outcome : outcome === undefined || outcome === null;
      if (goesOn || index === 1) take(frame, branches[goesOn ? index : 0]);
      if (goesOn) outcome = evaluate(operands[index]!, frame);
    }
    return outcome;
  };
}

function catchStep({ onError, branches }: Model.Catch, operands: Operand[]): Step {
  const isCaught = onError ? isOwnFailure : (outcome: Outcome) => outcome instanceof Failure;
  return (frame) => {
    let outcome = evaluate(operands[0]!, frame);
    for (let index = 1; index < operands.length && isCaught(outcome); index++) {
      take(frame, branches[index - 1]);
      outcome = evaluate(operands[index]!, frame);
    }
    return outcome;
  };
}

function firstOfStep(operands: Operand[]): Step {
  return (frame) => {
    let outcome = evaluate(operands[0]!, frame);
    for (let index = 1; index < operands.length && givesWay(outcome); index++) {
      outcome = betterOf(outcome, evaluate(operands[index]!, frame));
    }
    return outcome;
  };
}

/** An expression that the author did not write has no branches. */
function take(frame: Frame, branch: number | undefined): void {
  if (branch !== undefined) frame.run.take(branch);
}
