// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { copyJson } from "../../base/json.js";
import { callTool } from "../calls/dispatch.js";
import { demand, demandAwaited } from "../cells.js";
import { betterOf, combine, combineSteps, givesWay, isOwnFailure } from "../expressions/combine.js";
import { raise } from "../expressions/errors.js";
import { readPath } from "../expressions/paths.js";
import { toText } from "../expressions/templates.js";
import { reuse, type Step } from "../frame.js";
import type { RowFiller } from "../loops.js";
import { Exit, Failure, failureFrom, Interrupt, Pending, waitingFor } from "../outcome.js";
import type { Cell, Executor } from "../plan/model.js";
import { isSkipped } from "../rows.js";
import { awaitTurn } from "../writes/waiting.js";
import { Program, type Constants } from "./program.js";
import { asStep, StepWriter, type LoopedStep } from "./step-writer.js";

const RUNTIME = {
  Exit,
  Failure,
  Interrupt,
  Pending,
  awaitTurn,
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
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents) => {
  const program = new Program();
  const writerFor = ({ depth }: Cell, constants: Constants): StepWriter =>
    new StepWriter({ program, referents, depth }, constants);

  for (const cell of cells) {
    program.add<Step>(
      (constants) => asStep(writerFor(cell, constants).writeCell(cell)),
      (step) => (cell.step = step),
    );
    const { loop } = cell;
    if (!loop?.isImmediate || !loop.body.hasOnlyResult) continue;
    const { result, depth } = loop.body;
    program.add<RowFiller>(
      (constants) => asRowFiller(writerFor(result, constants).writeLooped(result), depth),
      (filler) => (loop.fillRows = filler),
    );
  }
  program.link(RUNTIME);
};

/** What `fillEach` does, with the row's code in place of a call for each element. */
function asRowFiller({ code, readsFrame }: LoopedStep, depth: number): string {
  return `function fillRows(frame, rows) {
    const run = frame.run;
    const { list, values } = rows;
    let { next, count } = rows;
    let interrupt;
    while (next < list.length) {
      const own = list[next++];
      ${readsFrame ? "reuse(frame, own, next - 1);" : ""}
      ${code}
      if (suspect && v0 instanceof Interrupt) {
        if (isSkipped(v0, ${JSON.stringify(depth)})) continue;
        interrupt = v0;
        break;
      }
      values[count++] = v0;
    }
    rows.next = next;
    rows.count = count;
    return interrupt;
  }`;
}
