// The executor that needs no generated code: each expression becomes a closure.
import { copyJson } from "../../base/json.js";
import { childrenOf } from "../../graph/edges.js";
import type * as Model from "../../graph/model.js";
import type { Fields } from "../../base/values.js";
import { demand, demandAwaited } from "../cells.js";
import { outer, type Frame, type Step } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure } from "../operations/combine.js";
import { raise } from "../operations/errors.js";
import type { Combination } from "../operations/combine.js";
import { shapeOf } from "../operations/objects.js";
import { OPERATORS, UNARY_OPERATORS } from "../operations/operators.js";
import { canReadDirectly, readPath } from "../operations/paths.js";
import { isUrlTemplate, toText } from "../operations/templates.js";
import { Exit, Failure, failureFrom, Interrupt } from "../outcome.js";
import type { Outcome } from "../outcome.js";
import type { Cell, Executor, Referent, Referents } from "../plan/model.js";

export const interpret: Executor = (cells, referents) => {
  for (const cell of cells) cell.step = cellStep(cell, referents);
};

function cellStep(cell: Cell, referents: Referents): Step {
  const step = stepFor(cell.expression, cell.depth, referents);
  return (frame) => {
    try {
      return demandAwaited(frame, cell) ?? step(frame);
    } catch (thrown) {
      return failureFrom(thrown, "engine", cell.span);
    }
  };
}

function stepFor(expression: Model.Expression, depth: number, referents: Referents): Step {
  const steps = childrenOf(expression).map((child) => stepFor(child, depth, referents));
  const first = steps[0]!;
  switch (expression.kind) {
    case "literal": {
      const { value } = expression;
      // A copy, so that nothing that is done to it reaches a later request.
      return typeof value === "object" && !expression.isLent ? () => copyJson(value) : () => value;
    }
    case "node":
      return referenceStep(referents.get(expression.node)!, depth);
    case "path":
      return pathStep(expression, first);
    case "object":
      return objectStep(expression, steps);
    case "template":
      return templateStep(expression, steps);
    case "operation":
      return operationStep(expression, steps);
    case "list":
    case "lookup":
    case "caught":
      return combinationStep(expression, steps);
    case "unary":
      return unaryStep(expression, first);
    case "logical":
      return logicalStep(expression, steps);
    case "conditional":
      return conditionalStep(expression, steps);
    case "gate":
      return gateStep(expression, steps);
    case "catch":
      return catchStep(expression, steps);
    case "first":
      return firstOfStep(steps);
    case "throw":
    case "panic":
      return (frame) => raise(expression, first(frame), frame.run);
    case "continue":
    case "break": {
      const exit = new Exit(expression.kind, expression.depth);
      return () => exit;
    }
  }
}

const input: Step = (frame) => frame.run.input;
const ownElement: Step = (frame) => frame.element;

function referenceStep(referent: Referent, depth: number): Step {
  switch (referent.kind) {
    case "input":
      return input;
    case "context":
      return (frame) => frame.run.context;
    case "parent":
      return (frame) => frame.run.parent;
    case "hold":
      return (frame) => frame.fate!.hold();
    case "element": {
      const levels = depth - referent.depth;
      return levels === 0 ? ownElement : (frame) => outer(frame, levels).element;
    }
    case "cell": {
      const { cell } = referent;
      return (frame) => demand(outer(frame, depth - cell.depth), cell);
    }
  }
}

function pathStep(path: Model.Path, base: Step): Step {
  if (!canReadDirectly(path)) return (frame) => readPath(base(frame), path, frame.run);
  const { keys } = path;
  return (frame) => {
    // Most paths start at one of these two, and a test is cheaper than a call.
    const start =
      base === ownElement ? frame.element : base === input ? frame.run.input : base(frame);
    let value = start instanceof Interrupt ? undefined : start;
    try {
      for (let index = 0; index < keys.length; index++) value = (value as Fields)?.[keys[index]!];
    } catch {
      value = undefined;
    }
    return value === undefined ? readPath(start, path, frame.run) : value;
  };
}

function combinationStep(expression: Combination, steps: Step[]): Step {
  return (frame) =>
    combine(
      expression,
      steps.map((step) => step(frame)),
      frame.run,
    );
}

function objectStep(object: Model.ObjectExpression, steps: Step[]): Step {
  const isFlat = shapeOf(object.parts) && object.parts.every((part) => part.path.length === 1);
  if (!isFlat) return combinationStep(object, steps);
  const keys = object.parts.map((part) => part.path[0]!);
  return (frame) => {
    const fields: Fields = {};
    let isWhole = true;
    for (let index = 0; index < keys.length; index++) {
      const outcome = steps[index]!(frame);
      if (outcome instanceof Interrupt) isWhole = false;
      fields[keys[index]!] = outcome;
    }
    return isWhole
      ? fields
      : combine(
          object,
          keys.map((key) => fields[key]),
          frame.run,
        );
  };
}

function templateStep(template: Model.Template, steps: Step[]): Step {
  if (steps.length > 1 || isUrlTemplate(template)) return combinationStep(template, steps);
  const [before, after] = template.texts as [string, string];
  const [placeholder] = steps as [Step];
  return (frame) => {
    const text = toText(placeholder(frame), template);
    return typeof text === "string" ? before + text + after : text.asOperand();
  };
}

function operationStep(operation: Model.Operation, steps: Step[]): Step {
  if (steps.length > 2) return combinationStep(operation, steps);
  const [left, right] = steps as [Step, Step];
  const operate = OPERATORS[operation.operators[0]!];
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    return a instanceof Interrupt || b instanceof Interrupt
      ? combine(operation, [a, b], frame.run)
      : operate(a, b);
  };
}

function unaryStep({ operator }: Model.Unary, operand: Step): Step {
  const operate = UNARY_OPERATORS[operator];
  return (frame) => {
    const outcome = operand(frame);
    return outcome instanceof Interrupt ? outcome.asOperand() : operate(outcome);
  };
}

function logicalStep({ operator }: Model.Logical, steps: Step[]): Step {
  const decisive = operator === "or";
  return (frame) => {
    for (const step of steps) {
      const outcome = step(frame);
      if (outcome instanceof Interrupt) return outcome.asOperand();
      if (Boolean(outcome) === decisive) return decisive;
    }
    return !decisive;
  };
}

function conditionalStep({ branches }: Model.Conditional, [test, ...choices]: Step[]): Step {
  return (frame) => {
    const outcome = test!(frame);
    if (outcome instanceof Interrupt) return outcome.asOperand();
    const choice = outcome ? 0 : 1;
    frame.run.take(branches[choice]!);
    return choices[choice]!(frame);
  };
}

function gateStep({ operators, branches }: Model.Gate, steps: Step[]): Step {
  return (frame) => {
    let outcome = steps[0]!(frame);
    for (let index = 1; index < steps.length; index++) {
      if (outcome instanceof Interrupt) break;
      const goesOn = operators[index - 1] === "||" ? !outcome : (outcome ?? null) === null;
      if (goesOn || index === 1) take(frame, branches[goesOn ? index : 0]);
      if (goesOn) outcome = steps[index]!(frame);
    }
    return outcome;
  };
}

function catchStep({ onError, branches }: Model.Catch, steps: Step[]): Step {
  const isCaught = onError ? isOwnFailure : (outcome: Outcome) => outcome instanceof Failure;
  return (frame) => {
    let outcome = steps[0]!(frame);
    for (let index = 1; index < steps.length && isCaught(outcome); index++) {
      take(frame, branches[index - 1]);
      outcome = steps[index]!(frame);
    }
    return outcome;
  };
}

function firstOfStep(steps: Step[]): Step {
  return (frame) => {
    let outcome = steps[0]!(frame);
    for (let index = 1; index < steps.length && givesWay(outcome); index++) {
      outcome = betterOf(outcome, steps[index]!(frame));
    }
    return outcome;
  };
}

/** A gate or catch that the author did not write has no branches. */
function take(frame: Frame, branch: number | undefined): void {
  if (branch !== undefined) frame.run.take(branch);
}
