import { referencesIn } from "../../graph/edges.js";
import { columnFillerFor, type ColumnFiller } from "../columns.js";
import type { Effects } from "./effects.js";
import type { Body, Cell, Referents } from "./model.js";

/**
 * A body can run in columns if it makes the same calls for every element, and none of them needs
 * another's result. Then all inputs come from one plain loop, and all rows from a second:
 *
 *     sellers.id <- p.sellerId     first loop, then one wait
 *     .seller <- sellers.name      second loop
 */
export interface ColumnPlan {
  calls: Cell[];
  // An executor may replace these with faster ones that do the same.
  fillInputs: ColumnFiller[];
  fillRows: ColumnFiller;
  /** The cells of outer scopes that it reads and that may call or wait. They must have settled. */
  outerCells: Cell[];
}

export interface CellFacts {
  referents: Referents;
  /** The cells that may call, panic or wait. */
  active: ReadonlySet<Cell>;
}

export function planColumns(
  body: Body,
  effects: Effects,
  facts: CellFacts,
): ColumnPlan | undefined {
  if (!body.hasOnlyResult || effects.panics || effects.exitDepth <= body.depth) return undefined;

  const isOwn = (cell: Cell): boolean => cell.depth >= body.depth;
  const activeReadBy = (cell: Cell): Cell[] =>
    cellsReadBy(cell, facts.referents).filter((it) => facts.active.has(it));
  const reached = [...closure([body.result], (cell) => (isOwn(cell) ? activeReadBy(cell) : []))];
  const always = closure([body.result], (cell) => cell.awaits.filter(isOwn));

  const own = reached.filter(isOwn);
  const calls = own.filter((cell) => cell.call);
  const isIndependent = (call: Cell): boolean =>
    always.has(call) && !activeReadBy(call).some(isOwn);
  if (own.some((cell) => cell.deferred) || !calls.every(isIndependent)) return undefined;
  return {
    calls,
    fillInputs: calls.map((call) => columnFillerFor(call, [])),
    fillRows: columnFillerFor(body.result, calls),
    outerCells: reached.filter((cell) => !isOwn(cell)),
  };
}

function cellsReadBy({ expression, loop }: Cell, referents: Referents): Cell[] {
  const read = referencesIn(expression).flatMap((id) => {
    const referent = referents.get(id)!;
    return referent.kind === "cell" ? referent.cell : [];
  });
  return loop ? [...read, ...loop.body.roots] : read;
}

function closure(start: Cell[], next: (cell: Cell) => Cell[]): Set<Cell> {
  const found = new Set(start);
  for (const cell of found) for (const other of next(cell)) found.add(other);
  return found;
}
