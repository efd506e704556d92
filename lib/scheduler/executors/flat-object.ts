// How the interpreter builds an object whose wires each have a key of their own, as most rows do.
import type { Fields } from "../../base/values.js";
import type { ObjectExpression } from "../../graph/model.js";
import { combine } from "../expressions/combine.js";
import type { Step } from "../frame.js";
import { Exit, Interrupt } from "../outcome.js";
import { interned, peek, type Operand } from "./operands.js";

export function flatObjectStep(object: ObjectExpression, operands: Operand[]): Step {
  const keys = object.parts.map((part) => interned(part.path[0]!));
  const Made = newObjectMaker();
  return (frame) => {
    const fields = new Made();
    let isWhole = true;
    for (let index = 0; index < keys.length; index++) {
      const operand = operands[index]!;
      let outcome = peek(operand, frame);
      if (outcome === undefined) {
        outcome = operand.step(frame);
        if (outcome instanceof Interrupt) {
          if (object.stopsAtExit && outcome instanceof Exit) return outcome;
          isWhole = false;
        }
      }
      fields[keys[index]!] = outcome;
    }
    return isWhole ? fields : combine(object, valuesAt(fields, keys), frame.run);
  };
}

function valuesAt(fields: Fields, keys: string[]): unknown[] {
  return keys.map((key) => fields[key]);
}

/**
 * A constructor of ordinary empty objects. To add a first key, V8 searches the first keys that the
 * constructor's objects have had. For `{}`, that is a long list shared by the whole process.
 */
function newObjectMaker(): new () => Fields {
  function Made(): void {}
  Made.prototype = Object.prototype;
  return Made as unknown as new () => Fields;
}
