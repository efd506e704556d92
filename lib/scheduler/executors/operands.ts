// The interpreter's shortcut. Most operands are a constant or a plain path, and looking at one
// directly costs far less than calling a closure for it.
import type { Fields } from "../../base/values.js";
import type { Expression, Key } from "../../graph/model.js";
import { demand } from "../cells.js";
import { canReadDirectly } from "../expressions/paths.js";
import { outer, type Frame, type Step } from "../frame.js";
import { Interrupt, type Outcome } from "../outcome.js";
import type { Cell, Referent, Referents } from "../plan/model.js";
import type { RunWatcher } from "../watching.js";
import { awaitTurn } from "../writes/waiting.js";

/** One flat record for all operands, so that V8 checks one shape. */
export interface Operand {
  /** Right in every case. */
  step: Step;
  /** Its value, if it is a scalar constant. */
  constant: unknown;
  /** Set if it is a path that can be read directly. */
  firstKey: Key | undefined;
  /** Apart from the later keys, since most paths end here and so need no loop. */
  secondKey: Key | undefined;
  laterKeys: Key[] | undefined;
  /** What the path starts from. Undefined stands for the frame's own element. */
  base: Step | undefined;
  /** Set beside `base` if that reads a cell of the frame's own scope, to save calling it. */
  baseCell: Cell | undefined;
}

/** What the steps of one scope are made against. */
export interface StepScope {
  depth: number;
  referents: Referents;
  onRead?: RunWatcher["onRead"];
}

export function operandFor(expression: Expression, step: Step, scope: StepScope): Operand {
  const isScalar = expression.kind === "literal" && typeof expression.value !== "object";
  const constant = isScalar ? expression.value : undefined;
  const operand: Operand = {
    step,
    constant,
    firstKey: undefined,
    secondKey: undefined,
    laterKeys: undefined,
    base: undefined,
    baseCell: undefined,
  };
  if (expression.kind !== "path" || expression.base.kind !== "node") return operand;
  if (!canReadDirectly(expression)) return operand;

  const [firstKey, secondKey, ...laterKeys] = expression.keys.map(interned);
  operand.firstKey = firstKey;
  operand.secondKey = secondKey;
  if (laterKeys.length > 0) operand.laterKeys = laterKeys;
  const referent = scope.referents.get(expression.base.node)!;
  const isOwnElement = referent.kind === "element" && referent.depth === scope.depth;
  if (!isOwnElement || referent.mayFail) operand.base = referenceStep(referent, scope);
  const isOwnCell = referent.kind === "cell" && referent.cell.depth === scope.depth;
  if (isOwnCell) operand.baseCell = referent.cell;
  return operand;
}

const input: Step = (frame) => frame.run.input;

export function referenceStep(referent: Referent, { depth }: StepScope): Step {
  switch (referent.kind) {
    case "input":
      return input;
    case "context":
      return (frame) => frame.run.context;
    case "parent":
      return (frame) => frame.run.parent;
    case "barrier":
      return (frame) => frame.state?.barrier();
    case "turn":
      return (frame) => awaitTurn(outer(frame, depth - referent.depth), referent);
    case "element":
      return (frame) => outer(frame, depth - referent.depth).element;
    case "index":
      return (frame) => outer(frame, depth - referent.depth).index;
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
  if (operand.firstKey === undefined) return operand.constant;
  const start = operand.base === undefined ? frame.element : valueOfBase(operand, frame);
  if (start === undefined || start === null || typeof start === "string") return undefined;
  try {
    const first = (start as Fields)[operand.firstKey];
    if (typeof first === "function") return undefined;
    if (operand.secondKey === undefined) return first;
    const second = dataAt(first, operand.secondKey);
    return operand.laterKeys === undefined ? second : operand.laterKeys.reduce(dataAt, second);
  } catch {
    return undefined;
  }
}

function dataAt(owner: unknown, key: Key): unknown {
  // JavaScript counts text in UTF-16 units, and a path in characters.
  if (typeof owner === "string") return undefined;
  const value = (owner as Fields | null | undefined)?.[key];
  return typeof value === "function" ? undefined : value;
}

function valueOfBase({ base, baseCell }: Operand, frame: Frame): unknown {
  if (base === input) return frame.run.input;
  const outcome = baseCell === undefined ? base!(frame) : demand(frame, baseCell);
  return outcome instanceof Interrupt ? undefined : outcome;
}
