// How the interpreter builds an object whose wires each have a key of their own, as most rows do.
import type { Fields } from "../../base/values.js";
import type { ObjectExpression } from "../../graph/model.js";
import { combine } from "../expressions/combine.js";
import type { Step } from "../frame.js";
import { Exit, Interrupt } from "../outcome.js";
import { interned, peek, type Operand } from "./operands.js";

const SMALL_SAMPLE = { a: null, b: null, c: null, d: null };
const SMALL_KEY_COUNT = Object.keys(SMALL_SAMPLE).length;
/** V8 fixes how much room a constructor's objects have once it has made this many. */
const SAMPLE_COUNT = 7;

/** Small objects share one constructor, so that V8 can make them in place, with no call. */
const Small = newObjectMaker();
// These samples reserve room for four fields in every later object.
for (let count = 0; count < SAMPLE_COUNT; count++) Object.assign(new Small(), SMALL_SAMPLE);

export function flatObjectStep(object: ObjectExpression, operands: Operand[]): Step {
  const keys = object.parts.map((part) => interned(part.path[0]!));
  const Large = keys.length > SMALL_KEY_COUNT ? newObjectMaker() : undefined;
  return (frame) => {
    const fields = Large === undefined ? new Small() : new Large();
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
