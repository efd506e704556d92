// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { copyJson } from "../../base/json.js";
import { callTool } from "../calls/dispatch.js";
import { demand, demandAwaited, keep } from "../cells.js";
import { reuse, type Step } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure } from "../operations/combine.js";
import { raise } from "../operations/errors.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, failureFrom, Interrupt, Pending, waitingFor } from "../outcome.js";
import type { Cell, Executor } from "../plan/model.js";
import { installFillers } from "./fillers.js";
import { Program, type Constants } from "./program.js";
import { asStep, givenName, StepWriter, type LoopedStep } from "./step-writer.js";

const RUNTIME = {
  Failure,
  Interrupt,
  Pending,
  betterOf,
  callTool,
  combine,
  copyJson,
  demand,
  demandAwaited,
  failureFrom,
  givesWay,
  isOwnFailure,
  keep,
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents, root) => {
  const program = new Program();
  const writerFor = ({ depth }: Cell, constants: Constants): StepWriter =>
    new StepWriter({ program, referents, depth }, constants);

  for (const cell of cells) {
    program.add<Step>(
      (constants) => asStep(writerFor(cell, constants).writeCell(cell)),
      (step) => (cell.step = step),
    );
  }
  installFillers(
    { cells, referents, root },
    {
      rows(cell, install) {
        program.add((constants) => {
          return asRowFiller(writerFor(cell, constants).writeLooped(cell, []));
        }, install);
      },
      column(cell, given, install) {
        program.add((constants) => {
          const calls = given.map((call) => constants.nameOf(call));
          return asColumnFiller(writerFor(cell, constants).writeLooped(cell, given), calls);
        }, install);
      },
    },
  );
  program.link(RUNTIME);
};

/** What `columnFillerFor` does, with the cell's code in place of a call for each lane. */
function asColumnFiller({ code, readsFrame }: LoopedStep, calls: string[]): string {
  const givens = calls.map((_, index) => `const ${givenName(index)} = given${index}[lane];`);
  const columns = calls.map((_, index) => `const given${index} = given[${index}];`);
  const keeps = calls.map((call, index) => `keep(frame, ${call}, ${givenName(index)});`);
  return `function fillColumn(frame, lanes, given, column) {
    const run = frame.run;
    const { values } = lanes;
    ${columns.join("\n")}
    let isWhole = true;
    for (let lane = 0; lane < column.length; lane++) {
      const own = values[lane];
      ${givens.join("\n")}
      ${readsFrame ? `frame = lanes.enter(lane); ${keeps.join("\n")}` : ""}
      ${code}
      if (doubt && v0 instanceof Interrupt) isWhole = false;
      column[lane] = v0;
    }
    return isWhole;
  }`;
}

/** What `rowFillerFor` does, with the row's code in place of a call for each element. */
function asRowFiller({ code, readsFrame }: LoopedStep): string {
  return `function fillRows(frame, rows) {
    const run = frame.run;
    const { list, values } = rows;
    let { next, count } = rows;
    let interrupt;
    while (next < list.length) {
      const own = list[next++];
      ${readsFrame ? "reuse(frame, own);" : ""}
      ${code}
      if (doubt && v0 instanceof Interrupt) { interrupt = v0; break; }
      values[count++] = v0;
    }
    rows.next = next;
    rows.count = count;
    return interrupt;
  }`;
}
