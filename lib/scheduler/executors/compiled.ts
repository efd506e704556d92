// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { copyJson } from "../../base/json.js";
import { callTool } from "../calls/dispatch.js";
import { demand, demandAwaited, keep } from "../cells.js";
import type { ColumnFiller } from "../columns.js";
import { reuse, type Step } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure } from "../operations/combine.js";
import { raise } from "../operations/errors.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, failureFrom, Interrupt, waitingFor } from "../outcome.js";
import type { Body, Cell, Executor } from "../plan/model.js";
import type { RowFiller } from "../rows.js";
import { Program, type Constants } from "./program.js";
import { asStep, givenName, StepWriter } from "./step-writer.js";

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
  keep,
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

export const compile: Executor = (cells, referents, root) => {
  const program = new Program();
  const codeOf = (cell: Cell, constants: Constants, given?: Cell[]): string =>
    new StepWriter({ program, referents, depth: cell.depth }, constants).writeCell(cell, given);

  function addColumnFillers({ columns, result }: Body): void {
    if (!columns) return;
    const add = (cell: Cell, given: Cell[], install: (filler: ColumnFiller) => void): void =>
      program.add((constants) => {
        const calls = given.map((call) => constants.nameOf(call));
        return asColumnFiller(codeOf(cell, constants, given), calls);
      }, install);
    for (const [index, call] of columns.calls.entries()) {
      add(call, [], (filler) => (columns.fillInputs[index] = filler));
    }
    add(result, columns.calls, (filler) => (columns.fillRows = filler));
  }

  for (const cell of cells) {
    program.add<Step>(
      (constants) => asStep(codeOf(cell, constants)),
      (step) => (cell.step = step),
    );
    const { loop } = cell;
    if (loop && !loop.isImmediate) addColumnFillers(loop.body);
    if (!loop?.isImmediate || !loop.body.hasOnlyResult) continue;
    program.add<RowFiller>(
      (constants) => asRowFiller(codeOf(loop.body.result, constants), loop.body.slotCount),
      (filler) => (loop.fillRows = filler),
    );
  }
  if ([...referents.values()].some(({ kind }) => kind === "parent")) addColumnFillers(root);
  program.link(RUNTIME);
};

/** What `columnFillerFor` does, with the cell's code in place of a call for each lane. */
function asColumnFiller(code: string, calls: string[]): string {
  const givens = calls.map((call, index) => {
    const name = givenName(index);
    return `const ${name} = given[${index}][lane]; keep(frame, ${call}, ${name});`;
  });
  return `function fillColumn(frame, lanes, given, column) {
    const run = frame.run;
    let isWhole = true;
    for (let lane = 0; lane < column.length; lane++) {
      lanes.enter(frame, lane);
      ${givens.join("\n")}
      ${code}
      if (doubt && v0 instanceof Interrupt) isWhole = false;
      column[lane] = v0;
    }
    return isWhole;
  }`;
}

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
