// The interpreter's shortcut. Most operands are a constant or a plain path, and looking at one
// directly costs far less than calling a closure for it.
import { follow, type Fields } from "../../base/values.js";
import type { Expression, Key } from "../../graph/model.js";
import { demand } from "../cells.js";
import { outer, type Frame, type Step } from "../frame.js";
import { canReadDirectly } from "../operations/paths.js";
import { Interrupt, type Outcome } from "../outcome.js";
import type { Referent, Referents } from "../plan/model.js";

export interface Operand {
  /** Right in every case. */
  step: Step;
  /** Its value, if it is a scalar constant. */
  constant: unknown;
  /** The first key, if it is a path that can be read directly. */
  key: Key | undefined;
  laterKeys: Key[] | undefined;
  /** What the path starts from. Undefined stands for the frame's own element. */
  base: Step | undefined;
}

/** What the steps of one scope are made against. */
export interface Scope {
  depth: number;
  referents: Referents;
}

export function operandFor(expression: Expression, step: Step, scope: Scope): Operand {
  const isScalar = expression.kind === "literal" && typeof expression.value !== "object";
  const constant = isScalar ? expression.value : undefined;
  const operand: Operand = {
    step,
    constant,
    key: undefined,
    laterKeys: undefined,
    base: undefined,
  };
  if (expression.kind !== "path" || expression.base.kind !== "node") return operand;
  if (!canReadDirectly(expression)) return operand;

  const [key, ...laterKeys] = expression.keys.map(interned);
  operand.key = key;
  if (laterKeys.length > 0) operand.laterKeys = laterKeys;
  const referent = scope.referents.get(expression.base.node)!;
  const isOwnElement = referent.kind === "element" && referent.depth === scope.depth;
  if (!isOwnElement || referent.mayFail) operand.base = referenceStep(referent, scope);
  return operand;
}

const input: Step = (frame) => frame.run.input;

export function referenceStep(referent: Referent, { depth }: Scope): Step {
  switch (referent.kind) {
    case "input":
      return input;
    case "context":
      return (frame) => frame.run.context;
    case "parent":
      return (frame) => frame.run.parent;
    case "hold":
      return (frame) => frame.fate!.hold();
    case "element":
      return (frame) => outer(frame, depth - referent.depth).element;
    case "cell": {
      const { cell } = referent;
      return (frame) => demand(outer(frame, depth - cell.depth), cell);
    }
  }
}

/** V8's own copy of a key, which it finds in an object sooner than one cut from the source. */
export function interned<T extends Key>(key: T): T {
  return typeof key === "string" ? (Object.keys({ [key]: true })[0] as T) : key;
}

export function evaluate(operand: Operand, frame: Frame): Outcome {
  const value = peek(operand, frame);
  return value === undefined ? operand.step(frame) : value;
}

/** Its value, which is never an interrupt. Undefined means that its step has to be asked. */
export function peek(operand: Operand, frame: Frame): unknown {
  return operand.key === undefined ? operand.constant : peekPath(operand, frame);
}

function peekPath({ base, key, laterKeys }: Operand, frame: Frame): unknown {
  const start = base === undefined ? frame.element : valueOf(base, frame);
  if (start === undefined || start === null) return undefined;
  try {
    const value = (start as Fields)[key!];
    return laterKeys === undefined ? value : follow(value, laterKeys);
  } catch {
    return undefined;
  }
}

function valueOf(base: Step, frame: Frame): unknown {
  if (base === input) return frame.run.input;
  const outcome = base(frame);
  return outcome instanceof Interrupt ? undefined : outcome;
}
