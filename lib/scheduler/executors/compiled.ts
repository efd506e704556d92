// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { copyJson } from "../../base/json.js";
import { callTool } from "../calls/dispatch.js";
import { demand, demandAwaited } from "../cells.js";
import { reuse, type Step } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure } from "../operations/combine.js";
import { raise } from "../operations/errors.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, failureFrom, Interrupt, waitingFor } from "../outcome.js";
import type { Cell, Executor } from "../plan/model.js";
import type { RowFiller } from "../rows.js";
import { Program, type Constants } from "./program.js";
import { asStep, StepWriter } from "./step-writer.js";

const RUNTIME = {
  Failure,
  Interrupt,
  betterOf,
  callTool,
  combine,
  copyJson,
  demand,
  demandAwaited,
  failureFrom,
  givesWay,
  isOwnFailure,
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents) => {
  const program = new Program();
  const codeOf = (cell: Cell, constants: Constants): string =>
    new StepWriter({ program, referents, depth: cell.depth }, constants).writeCell(cell);

  for (const cell of cells) {
    program.add<Step>(
      (constants) => asStep(codeOf(cell, constants)),
      (step) => (cell.step = step),
    );
    const { loop } = cell;
    if (!loop?.isImmediate || !loop.body.hasOnlyResult) continue;
    program.add<RowFiller>(
      (constants) => asRowFiller(codeOf(loop.body.result, constants), loop.body.slotCount),
      (filler) => (loop.fillRows = filler),
    );
  }
  program.link(RUNTIME);
};

/** What `rowFillerFor` does, with the row's code in place of a call for each element. */
function asRowFiller(code: string, slotCount: number): string {
  return `function fillRows(frame, rows) {
    const run = frame.run;
    const { list, values } = rows;
    let { next, count } = rows;
    let interrupt;
    while (next < list.length) {
      ${slotCount > 0 ? "reuse(frame, list[next++]);" : "frame.element = list[next++];"}
      ${code}
      if (doubt && v0 instanceof Interrupt) { interrupt = v0; break; }
      values[count++] = v0;
    }
    rows.next = next;
    rows.count = count;
    return interrupt;
  }`;
}
