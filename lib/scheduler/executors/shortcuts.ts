// JavaScript's own ways to combine operands that are all values.
import type { Combination } from "../expressions/combine.js";
import { shapeOf, type Shape } from "../expressions/objects.js";
import { OPERATORS } from "../expressions/operators.js";
import { isUrlTemplate } from "../expressions/templates.js";
import type { Constants, Program } from "./program.js";

export interface Operands {
  /** The variables that hold them. */
  names: string[];
  constants: Constants;
  /** Where to get a constructor, if literals will not do. */
  makers: Program | undefined;
}

/** Undefined where only `combine` will do. */
export function shortcutFor(expression: Combination, operands: Operands): string | undefined {
  const { names, constants } = operands;
  switch (expression.kind) {
    case "lookup":
    case "caught":
    case "writes":
    case "nulls":
      return undefined;
    case "list":
      return `[${names.join(", ")}]`;
    case "object": {
      const shape = shapeOf(expression.parts);
      return shape && newObject(shape, operands);
    }
    case "operation":
      return names.reduce((left, right, index) => {
        const operate = constants.nameOf(OPERATORS[expression.operators[index - 1]!]);
        return `${operate}(${left}, ${right})`;
      });
    case "template": {
      if (isUrlTemplate(expression)) return undefined;
      const texts = expression.texts.map((text) => JSON.stringify(text));
      return names.reduce(
        (all, name, index) => `${all} + ${name} + ${texts[index + 1]}`,
        texts[0]!,
      );
    }
  }
}

function newObject(shape: Shape, operands: Operands): string {
  const { names, makers } = operands;
  const keys = [...shape.keys()];
  const values = [...shape.values()].map((field) =>
    typeof field === "number" ? names[field]! : newObject(field, operands),
  );
  if (makers) return `new ${makers.makerOf(keys)}(${values.join(", ")})`;
  const fields = keys.map((key, index) => `${JSON.stringify(key)}: ${values[index]}`);
  return `{ ${fields.join(", ")} }`;
}
