// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { begin, demand, recall } from "../cells.js";
import { reuse } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure, raise } from "../operations/combine.js";
import { copyJson } from "../operations/objects.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, failureFrom, Interrupt, waitingFor } from "../outcome.js";
import type { Cell, Executor, Loop } from "../plan/model.js";
import { Constants, StepWriter } from "./step-writer.js";

/** What generated code may name, besides its constants. */
const RUNTIME = {
  Failure,
  Interrupt,
  begin,
  betterOf,
  combine,
  copyJson,
  demand,
  failureFrom,
  givesWay,
  isOwnFailure,
  raise,
  readPath,
  recall,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents) => {
  const constants = new Constants();
  const codeOf = (cell: Cell): string =>
    new StepWriter(cell.depth, referents, constants).write(cell);
  const statements = cells.map((cell) => writeCell(cell, constants.nameOf(cell), codeOf(cell)));
  for (const { loop } of cells) {
    if (!loop?.isImmediate || !loop.body.hasOnlyResult) continue;
    statements.push(writeRowFiller(loop, constants.nameOf(loop), codeOf(loop.body.result)));
  }
  const source = [
    '"use strict";',
    `const { ${Object.keys(RUNTIME).join(", ")} } = runtime;`,
    constants.declarations(),
    ...statements,
  ];
  new Function("runtime", "constants", source.join("\n"))(RUNTIME, constants.values);
};

/** The cell's step, and a `demand` for this one cell, which V8 can inline into its readers. */
function writeCell({ slot }: Cell, name: string, code: string): string {
  return `
    function step${name}(frame) {
      const run = frame.run;
      ${code}
      return v0;
    }
    function demand${name}(frame) {
      const held = ${slot === 0 ? "frame.firstSlot" : `frame.laterSlots[${slot - 1}]`};
      return held === undefined ? begin(frame, ${name}, step${name}(frame)) : recall(held);
    }
    ${name}.step = step${name};`;
}

/** What `rowFillerFor` does, with the row's code in place of a call for each element. */
function writeRowFiller({ body }: Loop, name: string, code: string): string {
  return `
    ${name}.fillRows = function (frame, rows) {
      const run = frame.run;
      const { list, values } = rows;
      let { next, count } = rows;
      let interrupt;
      while (next < list.length) {
        ${body.slotCount > 0 ? "reuse(frame, list[next++]);" : "frame.element = list[next++];"}
        ${code}
        if (doubt && v0 instanceof Interrupt) { interrupt = v0; break; }
        values[count++] = v0;
      }
      rows.next = next;
      rows.count = count;
      return interrupt;
    };`;
}
