// Finds the steps of a plan that run for one element after another, with nothing to wait for.
import type { ColumnFiller } from "../lanes.js";
import type { Body, Cell, Referents } from "../plan/model.js";
import type { RowFiller } from "../rows.js";

/** How an executor makes the loop around a cell's step. It may call `install` later. */
export interface FillerMaker {
  rows(cell: Cell, install: (filler: RowFiller) => void): void;
  /** The outcomes of the `given` calls are at hand. */
  column(cell: Cell, given: Cell[], install: (filler: ColumnFiller) => void): void;
}

/** A body that is more than its result keeps the filler that planning gave it. */
export function installFillers(
  { cells, referents, root }: { cells: readonly Cell[]; referents: Referents; root: Body },
  make: FillerMaker,
): void {
  function installColumns({ columns, result, hasOnlyResult }: Body): void {
    if (!columns) return;
    const calls = columns.calls.map(({ cell }) => cell);
    for (const call of columns.calls) {
      const given = call.needs.map((index) => calls[index]!);
      if (call.fillInputs) make.column(call.cell, given, (filler) => (call.fillInputs = filler));
    }
    if (hasOnlyResult) make.column(result, calls, (filler) => (columns.fillRows = filler));
  }

  for (const { loop } of cells) {
    if (!loop) continue;
    const { result, hasOnlyResult } = loop.body;
    if (!loop.isImmediate) installColumns(loop.body);
    else if (hasOnlyResult) make.rows(result, (filler) => (loop.fillRows = filler));
  }
  // A bridge that reads no parent seldom has many.
  if ([...referents.values()].some(({ kind }) => kind === "parent")) installColumns(root);
}
