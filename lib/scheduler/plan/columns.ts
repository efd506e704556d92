import { referencesIn } from "../../graph/edges.js";
import { runBody } from "../body.js";
import { columnFillerFor, type ColumnFiller } from "../lanes.js";
import type { Effects } from "./effects.js";
import type { Body, Cell, Guard, Referents } from "./model.js";

/**
 * A body can run in columns if it makes the same calls for every element, and none of them needs
 * another's result. Then all inputs come from one plain loop, and all rows from a second:
 *
 *     sellers.id <- p.sellerId     first loop, then one wait
 *     .seller <- sellers.name      second loop
 *
 * A guard may come before all the calls, or after all of them, but not between two:
 *
 *     sellers.id <- p.sellerId ?? continue     a screen: its element gets no lane
 *     .seller <- sellers.name ?? continue      asked in the second loop
 */
export interface ColumnPlan {
  /** The guards before the first that needs a call. */
  screens: Guard[];
  /** In the order in which one element would make them. */
  calls: Cell[];
  /** A guard or an alias is evaluated before the calls, and must not be evaluated again after them. */
  keepsFrames: boolean;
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

/** For a body that forces nothing, and whose elements need no fates. */
export function planColumns(
  body: Body,
  effects: Effects,
  facts: CellFacts,
): ColumnPlan | undefined {
  if (effects.panics || effects.exitDepth < body.depth) return undefined;

  const isOwn = (cell: Cell): boolean => cell.depth >= body.depth;
  const activeReadBy = (cell: Cell): Cell[] =>
    cellsReadBy(cell, facts.referents).filter((it) => facts.active.has(it));
  const reachedFrom = (start: Cell[]): Cell[] => [
    ...closure(start, (cell) => (isOwn(cell) ? activeReadBy(cell) : [])),
  ];
  const isOwnCall = (cell: Cell): boolean => isOwn(cell) && cell.call !== undefined;

  const reached = reachedFrom(body.roots);
  if (reached.some((cell) => isOwn(cell) && cell.deferred)) return undefined;

  const firstToCall = body.guards.find(({ cell }) => reachedFrom([cell]).some(isOwnCall));
  // The calls after a `break` must not be made if it comes at once.
  if (firstToCall && body.mayBreak) return undefined;

  // What an element asks first must make all the calls, whatever they give. None may need another.
  const calls = [...awaitedBy(firstToCall?.cell ?? body.result, isOwn)].filter(isOwnCall);
  if (calls.length < reached.filter(isOwnCall).length) return undefined;
  if (calls.some((call) => activeReadBy(call).some(isOwn))) return undefined;

  const screenCount = firstToCall ? body.guards.indexOf(firstToCall) : body.guards.length;
  const readsOwnCell = (call: Cell): boolean => cellsReadBy(call, facts.referents).some(isOwn);
  return {
    screens: body.guards.slice(0, screenCount),
    calls,
    keepsFrames: screenCount > 0 || calls.some(readsOwnCell),
    fillInputs: calls.map((call) => columnFillerFor((frame) => call.step(frame), call.span, [])),
    fillRows: columnFillerFor((frame) => runBody(frame, body), body.result.span, calls),
    outerCells: reached.filter((cell) => !isOwn(cell)),
  };
}

/** The cell, and all that demanding it demands in any case, in that order. */
function awaitedBy(cell: Cell, isOwn: (cell: Cell) => boolean, found = new Set<Cell>()): Set<Cell> {
  found.add(cell);
  for (const next of cell.awaits) {
    if (isOwn(next) && !found.has(next)) awaitedBy(next, isOwn, found);
  }
  return found;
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
