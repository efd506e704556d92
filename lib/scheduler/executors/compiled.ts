// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { demand } from "../cells.js";
import type { Step } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure, raise } from "../operations/combine.js";
import { copyJson } from "../operations/objects.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, Interrupt } from "../outcome.js";
import type { Cell, Executor, Referents } from "../plan/model.js";
import { Constants, StepWriter } from "./step-writer.js";

/** What generated code may name, besides its constants. */
const RUNTIME = {
  Failure,
  Interrupt,
  betterOf,
  combine,
  copyJson,
  demand,
  givesWay,
  isOwnFailure,
  raise,
  readPath,
  toText,
};

export const compile: Executor = (cells, referents) => {
  const { source, constants } = generate(cells, referents);
  return new Function("runtime", "constants", source)(RUNTIME, constants) as Step[];
};

export function generate(
  cells: readonly Cell[],
  referents: Referents,
): { source: string; constants: unknown[] } {
  const constants = new Constants();
  const steps = cells.map((cell) => new StepWriter(cell.depth, referents, constants).write(cell));
  const source = [
    '"use strict";',
    `const { ${Object.keys(RUNTIME).join(", ")} } = runtime;`,
    constants.declarations(),
    `return [\n${steps.join(",\n")}\n];`,
  ].join("\n");
  return { source, constants: constants.values };
}
