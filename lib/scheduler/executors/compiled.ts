// The executor that generates JavaScript: one function per cell.
// Text from the file enters the source only through `JSON.stringify`, or stays in `constants`.
import { demand } from "../cells.js";
import { reuse } from "../frame.js";
import { betterOf, combine, givesWay, isOwnFailure, raise } from "../operations/combine.js";
import { copyJson } from "../operations/objects.js";
import { readPath } from "../operations/paths.js";
import { toText } from "../operations/templates.js";
import { Failure, failureFrom, Interrupt, waitingFor } from "../outcome.js";
import type { Cell, Executor } from "../plan/model.js";
import { Constants, StepWriter } from "./step-writer.js";

/** What generated code may name, besides its constants. */
const RUNTIME = {
  Failure,
  Interrupt,
  betterOf,
  combine,
  copyJson,
  demand,
  failureFrom,
  givesWay,
  isOwnFailure,
  raise,
  readPath,
  reuse,
  toText,
  waitingFor,
};

/** A step or a row filler: which factory makes it, from what, and where it goes. */
interface Piece {
  factory: number;
  constants: unknown[];
  install: (made: never) => void;
}

type Factory = (constants: unknown[]) => never;

export const compile: Executor = (cells, referents) => {
  const pieces: Piece[] = [];
  // Cells of the same shape share their code. V8 would otherwise warm up each one separately,
  // and a bridge of hundreds of calls would run slower than it does interpreted.
  const sources = new Map<string, number>();
  function add(cell: Cell, wrap: (code: string) => string, install: Piece["install"]): void {
    const constants = new Constants();
    const body = wrap(new StepWriter(cell.depth, referents, constants).write(cell));
    const source = `function (constants) {\n${constants.declarations()}\nreturn ${body};\n}`;
    if (!sources.has(source)) sources.set(source, sources.size);
    pieces.push({ factory: sources.get(source)!, constants: constants.values, install });
  }

  for (const cell of cells) {
    add(cell, asStep, (step) => (cell.step = step));
    const { loop } = cell;
    if (!loop?.isImmediate || !loop.body.hasOnlyResult) continue;
    const wrap = (code: string): string => asRowFiller(code, loop.body.slotCount);
    add(loop.body.result, wrap, (filler) => (loop.fillRows = filler));
  }

  const program = `"use strict";
    const { ${Object.keys(RUNTIME).join(", ")} } = runtime;
    return [${[...sources.keys()].join(",\n")}];`;
  const factories = new Function("runtime", program)(RUNTIME) as Factory[];
  for (const { factory, constants, install } of pieces) install(factories[factory]!(constants));
};

function asStep(code: string): string {
  return `function step(frame) {
    const run = frame.run;
    ${code}
    return v0;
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
