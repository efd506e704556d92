// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { copyJson } from "../../base/json.js";
import { callTool } from "../calls/dispatch.js";
import { demand, demandAwaited, keep } from "../cells.js";
import { reuse, type Step } from "../frame.js";
import { betterOf, combine, combineSteps, givesWay, isOwnFailure } from "../expressions/combine.js";
import { raise } from "../expressions/errors.js";
import { readPath } from "../expressions/paths.js";
import { toText } from "../expressions/templates.js";
import { Exit, Failure, failureFrom, Interrupt, Pending, waitingFor } from "../outcome.js";
import type { Cell, Executor } from "../plan/model.js";
import { isSkipped } from "../rows.js";
import { installFillers } from "./fillers.js";
import { LONG_LIST } from "./object-maker.js";
import { Program, type Constants } from "./program.js";
import { asStep, givenName, StepWriter, type LoopedStep } from "./step-writer.js";

const RUNTIME = {
  Exit,
  Failure,
  Interrupt,
  Pending,
  betterOf,
  callTool,
  combine,
  combineSteps,
  copyJson,
  demand,
  demandAwaited,
  failureFrom,
  givesWay,
  isOwnFailure,
  isSkipped,
  keep,
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents, root) => {
  const program = new Program();
  // Only within a loop are there enough objects to need a constructor.
  const writerFor = ({ depth }: Cell, constants: Constants, isLong = false): StepWriter =>
    new StepWriter({ program, referents, depth, usesMakers: depth > 0 && !isLong }, constants);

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
          return asFiller("frame, rows", "rows.list.length", (isLong) =>
            fillRows(writerFor(cell, constants, isLong).writeLooped(cell, []), cell.depth),
          );
        }, install);
      },
      column(cell, given, install) {
        program.add((constants) => {
          const calls = given.map((call) => constants.nameOf(call));
          return asFiller("frame, lanes, given, column", "column.length", (isLong) =>
            fillColumn(writerFor(cell, constants, isLong).writeLooped(cell, given), calls),
          );
        }, install);
      },
    },
  );
  program.link(RUNTIME);
};

/** A filler that hands a long list to a version of itself. */
function asFiller(parameters: string, length: string, write: (isLong: boolean) => string): string {
  return `(() => {
    const fillLong = function (${parameters}) { ${write(true)} };
    return function fill(${parameters}) {
      if (${length} >= ${LONG_LIST}) return fillLong(${parameters});
      ${write(false)}
    };
  })()`;
}

/** What `columnFillerFor` does, with the cell's code in place of a call for each lane. */
function fillColumn({ code, readsFrame }: LoopedStep, calls: string[]): string {
  const givens = calls.map((_, index) => `const ${givenName(index)} = given${index}[lane];`);
  const columns = calls.map((_, index) => `const given${index} = given[${index}];`);
  const keeps = calls.map((call, index) => `keep(frame, ${call}, ${givenName(index)});`);
  return `const run = frame.run;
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
    return isWhole;`;
}

/** What `rowFillerFor` does, with the row's code in place of a call for each element. */
function fillRows({ code, readsFrame }: LoopedStep, depth: number): string {
  return `const run = frame.run;
    const { list, values } = rows;
    let { next, count } = rows;
    let interrupt;
    while (next < list.length) {
      const own = list[next++];
      ${readsFrame ? "reuse(frame, own);" : ""}
      ${code}
      if (doubt && v0 instanceof Interrupt) {
        if (isSkipped(v0, ${JSON.stringify(depth)})) continue;
        interrupt = v0;
        break;
      }
      values[count++] = v0;
    }
    rows.next = next;
    rows.count = count;
    return interrupt;`;
}
