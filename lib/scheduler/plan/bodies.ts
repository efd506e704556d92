// The order in which a frame evaluates its guards, its forced handles and its result.
import type { Span } from "../../base/source.js";
import { mapChildren } from "../../graph/edges.js";
import type { Expression, Position } from "../../graph/model.js";
import { shapeOf } from "../expressions/objects.js";
import { mergeBehaviors, type Behavior } from "./behavior.js";
import type { CellTable, Planned, SourceNode } from "./cell-table.js";
import type { Body, Cell } from "./model.js";

export interface PlannedForce extends Planned {
  span: Span;
}

/** What a scope evaluates. All but `row` refer to cells, and become the lists of a `Body`. */
export interface Roots {
  depth: number;
  guards: (Planned & { isHeld: boolean; escapes: boolean })[];
  guardWires: Planned[];
  forced: PlannedForce[];
  detached: Planned[];
  responses: (PlannedForce & { position: Position })[];
  forcingWires: Planned[];
  forcingLoops: Planned[][];
  row: Planned;
  /** It matters whether an element is kept, for the sake of effects or of an outline. */
  tracksElements: boolean;
}

export interface PlannedBody {
  body: Body;
  behavior: Behavior;
}

export function planBody(table: CellTable, roots: Roots, from: SourceNode): PlannedBody {
  const { depth, guardWires, detached, responses, forcingWires, row, tracksElements } = roots;
  const forced = roots.forced.toSorted((a, b) => slowness(a) - slowness(b));
  const duties = [...guardWires, ...forced, ...detached, ...responses, ...forcingWires];

  const isPlain = duties.length === 0 && !tracksElements;
  const selfGuarding = isPlain ? foldGuards(table, row, roots.guards) : undefined;
  const guards = selfGuarding ? [] : roots.guards;

  const result = table.add(selfGuarding ?? row, from);
  const resultCell = table.cellOf(result);
  const all = [...guards, ...duties, result];
  const behavior = mergeBehaviors(all.map((it) => it.behavior));
  const resultHasSlot = !isPlain || resultCell.deferred || (guards.length > 0 && behavior.waits);

  const cells = (planned: Planned[]): Cell[] => planned.map((it) => table.cellOf(it));
  const body: Body = {
    depth,
    // The result's slot is the last, so it is left out when it is not needed.
    slotCount: resultCell.slot + Number(resultHasSlot),
    guards: guards.map((guard) => ({
      cell: table.cellOf(guard),
      isHeld: guard.isHeld,
      escapes: guard.escapes,
    })),
    guardWires: cells(guardWires),
    forced: forced.map((it) => ({
      cell: table.cellOf(it),
      span: it.span,
      mayWait: it.behavior.waits,
    })),
    detached: cells(detached),
    responses: responses.map((it) => ({
      cell: table.cellOf(it),
      span: it.span,
      position: it.position,
    })),
    hasForces: forced.length + detached.length + responses.length > 0,
    forcingWires: cells(forcingWires),
    forcingLoops: roots.forcingLoops.map(cells),
    result: resultCell,
    resultHasSlot,
    mayBreak: roots.guards.some((it) => it.behavior.breaks),
    mayEscape: roots.guards.some((it) => it.behavior.exitDepth < depth),
    hasOnlyResult: !resultHasSlot && guards.length === 0,
  };
  return { body, behavior };
}

/**
 * A row that does nothing but compute has no reason to run its guards first, since it can stop at
 * the first exit among its fields. That is the right one if every guard is a field, and the fields
 * have them in their order:
 *
 *     .a <- x.a ?? continue     folded: `a` and `b` are computed in place
 *     .b <- x.b ?? break
 */
function foldGuards(table: CellTable, row: Planned, guards: Planned[]): Planned | undefined {
  const { expression, behavior } = row;
  if (behavior.calls || behavior.panics || behavior.waits || guards.length === 0) return undefined;
  if (expression.kind !== "object" || !shapeOf(expression.parts)) return undefined;

  let matched = 0;
  const folded = mapChildren({ ...expression, stopsAtExit: true }, (field): Expression => {
    const guard = guards[matched];
    if (field !== guard?.expression) return field;
    matched++;
    const cell = table.cellOf(guard);
    return cell.loop || cell.view ? field : cell.expression;
  });
  return matched === guards.length ? { expression: folded, behavior } : undefined;
}

/** What can fail without waiting goes first, so that nothing else has started if it does. */
function slowness({ behavior }: Planned): number {
  return Number(behavior.calls) + Number(behavior.waits);
}
