import { contains, takesFailures } from "../../graph/edges.js";
import { runBody } from "../body.js";
import { columnFillerFor, type ColumnFiller } from "../lanes.js";
import { BodyCells, type CellFacts } from "./body-cells.js";
import type { Effects } from "./effects.js";
import type { Body, Cell, Guard } from "./model.js";

/**
 * A body can run in columns if it makes the same calls for every element. Then all inputs come from
 * one plain loop, and all rows from a second.
 *
 *     sellers.id <- p.sellerId     first loop, then one wait
 *     .seller <- sellers.name      second loop
 *
 * A call that needs another's result is made as soon as its own lane has that:
 *
 *     cities.id <- sellers.cityId     one more loop if `sellers` is one batch, else lane by lane
 *
 * A guard may come before all the calls, or after all of them, but not between two:
 *
 *     sellers.id <- p.sellerId ?? continue     a screen: its element gets no lane
 *     .seller <- sellers.name ?? continue      asked in the last loop
 */
export interface ColumnPlan {
  /** The guards before the first that needs a call. */
  screens: Guard[];
  /** In the order in which one element would make them. */
  calls: ColumnCall[];
  /** Two of the loops read one guard or alias, which must not be evaluated again. */
  keepsSlots: boolean;
  /** All the lanes' calls answer together, so no lane is kept waiting by another. */
  finishesTogether: boolean;
  /** An executor may replace it with a faster one that does the same. */
  fillRows: ColumnFiller;
  /** The cells of outer scopes that it reads and that may call or wait. They must have settled. */
  outerCells: Cell[];
}

export interface ColumnCall {
  cell: Cell;
  /** The calls whose results its input reads, as indexes into `calls`. */
  needs: number[];
  /** Another call needs its result. */
  isNeeded: boolean;
  /** Those that it needs, those that they need, and so on. */
  earlier: ReadonlySet<Cell>;
  /** Set if the inputs of all lanes can join batches together. An executor may replace it too. */
  fillInputs: ColumnFiller | undefined;
}

/** For a body that forces nothing, and whose elements need no fates. */
export function planColumns(
  body: Body,
  effects: Effects,
  facts: CellFacts,
): ColumnPlan | undefined {
  if (effects.panics || effects.exitDepth < body.depth) return undefined;

  const cells = new BodyCells(body.depth, facts);
  const { isOwn, isCall } = cells;

  const reached = cells.reachedFrom(body.roots);
  if (reached.some((cell) => isOwn(cell) && cell.deferred)) return undefined;

  const firstToCall = body.guards.find(({ cell }) => cells.reachedFrom([cell]).some(isCall));
  // The calls after a `break` must not be made if it comes at once.
  if (firstToCall && body.mayBreak) return undefined;

  // What an element asks first must make all the calls, whatever they give.
  const calls = [...cells.awaitedBy(firstToCall?.cell ?? body.result)].filter(isCall);
  if (calls.length < reached.filter(isCall).length) return undefined;

  // An input that reads a result only on a condition must not wait for it.
  const readByInputs = calls.map((call) => cells.upToCalls(cells.ownReadBy(call)));
  const needed = readByInputs.map((read) => read.filter(isCall));
  if (!calls.every((call, index) => cells.awaitsAll(call, needed[index]!))) return undefined;

  const recovers = (call: Cell, index: number): boolean =>
    needed[index]!.length > 0 && [call, ...readByInputs[index]!].some(mayTakeFailure);
  const planned = planCalls(calls, needed, calls.some(recovers));

  const read = [...readByInputs.flat(), ...cells.upToCalls(body.roots)];
  const evaluated = read.filter((cell) => !isCall(cell));
  const screenCount = firstToCall ? body.guards.indexOf(firstToCall) : body.guards.length;
  return {
    screens: body.guards.slice(0, screenCount),
    calls: planned,
    keepsSlots: screenCount > 0 || new Set(evaluated).size < evaluated.length,
    finishesTogether: planned.every(answersTogether),
    fillRows: columnFillerFor((frame) => runBody(frame, body), body.result.span, calls),
    outerCells: reached.filter((cell) => !isOwn(cell)),
  };
}

/**
 * `needed` has, for each call, those whose results its input reads. They come before it.
 * `recovers` says that a call can be made though one that it needs has failed.
 */
function planCalls(cells: Cell[], needed: Cell[][], recovers: boolean): ColumnCall[] {
  const indexes = new Map(cells.map((cell, index) => [cell, index]));
  const allNeeded = new Set(needed.flat());
  const calls: ColumnCall[] = [];
  for (const [index, cell] of cells.entries()) {
    const given = needed[index]!;
    const needs = given.map((other) => indexes.get(other)!);
    const earlier = new Set([...given, ...needs.flatMap((need) => [...calls[need]!.earlier])]);
    const isNeeded = allNeeded.has(cell);
    // A joint column answers all its lanes at once, so none of them may be able to go on sooner.
    // With a `maxBatchSize`, those of the first batch could. With `b.id <- a.id catch 0`, so could
    // a lane whose input to `a` has failed.
    const mayJoinTogether = isNeeded ? isOneBatch(cell) && !recovers : isBatched(cell);
    const fillInputs = mayJoinTogether
      ? columnFillerFor((frame) => cell.step(frame), cell.span, given)
      : undefined;
    calls.push({ cell, needs, earlier, isNeeded, fillInputs });
  }
  return calls;
}

function mayTakeFailure({ expression }: Cell): boolean {
  return contains(expression, takesFailures);
}

function answersTogether({ cell, fillInputs }: ColumnCall): boolean {
  return cell.call!.traits.sync || (isOneBatch(cell) && fillInputs !== undefined);
}

/** A memoized call has to look at the cache for each lane. */
function isBatched({ call }: Cell): boolean {
  return call!.traits.batches !== "never" && call!.cache === undefined;
}

function isOneBatch(cell: Cell): boolean {
  return isBatched(cell) && cell.call!.traits.batches === "uncapped";
}
