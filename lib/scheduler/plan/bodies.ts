// The order in which a frame evaluates its guards, its forced handles and its result.
import { mapChildren } from "../../graph/edges.js";
import { shapeOf } from "../operations/objects.js";
import type { CellTable, Place, Placed } from "./cell-table.js";
import { planColumns } from "./columns.js";
import { mergeEffects, type Effects } from "./effects.js";
import type { Body, Cell } from "./model.js";

/** What a scope evaluates. All but `row` refer to cells. */
export interface Roots {
  depth: number;
  guards: Placed[];
  forced: Placed[];
  detached: Placed[];
  forcingWires: Placed[];
  row: Placed;
}

export interface PlannedBody {
  body: Body;
  effects: Effects;
}

export function planBody(table: CellTable, roots: Roots, place: Place): PlannedBody {
  const { depth, detached, forcingWires, row } = roots;
  const forced = roots.forced.toSorted((a, b) => slowness(a) - slowness(b));
  const forces = forced.length + detached.length + forcingWires.length > 0;

  const selfGuarding = forces ? undefined : foldGuards(table, row, roots.guards);
  const guards = selfGuarding ? [] : roots.guards;

  const result = table.add(selfGuarding ?? row, place);
  const resultCell = table.cellOf(result);
  const resultHasSlot = forces || resultCell.deferred || guards.some((it) => it.effects.waits);

  const cells = (all: Placed[]): Cell[] => all.map((it) => table.cellOf(it));
  const all = [...guards, ...forced, ...detached, ...forcingWires, result];
  const body: Body = {
    depth,
    // The result's slot is the last, so it is left out when it is not needed.
    slotCount: resultCell.slot + Number(resultHasSlot),
    guards: cells(guards),
    forced: cells(forced),
    detached: cells(detached),
    forcingWires: cells(forcingWires),
    result: resultCell,
    roots: cells(all),
    columns: undefined,
    forces,
    resultHasSlot,
    mayEscape: roots.guards.some((it) => it.effects.exitDepth < depth),
    hasOnlyResult: !resultHasSlot && guards.length === 0,
  };
  const effects = mergeEffects(all.map((it) => it.effects));
  body.columns = planColumns(body, effects, table);
  return { body, effects };
}

/**
 * A row that does nothing but compute has no reason to run its guards first. If they are all
 * among its fields, it gives the first of their exits by itself.
 */
function foldGuards(table: CellTable, row: Placed, guards: Placed[]): Placed | undefined {
  const { expression, effects } = row;
  if (effects.calls || effects.panics || effects.waits || guards.length === 0) return undefined;
  if (expression.kind !== "object" || !shapeOf(expression.parts)) return undefined;

  const unseen = guards.toReversed();
  const folded = mapChildren(expression, (field) => {
    if (field !== unseen.at(-1)?.expression) return field;
    const cell = table.cellOf(unseen.pop()!);
    return cell.loop ? field : cell.expression;
  });
  return unseen.length === 0 ? { expression: folded, effects } : undefined;
}

/** What can fail without waiting goes first, so that nothing else has started if it does. */
function slowness({ effects }: Placed): number {
  return Number(effects.calls) + Number(effects.waits);
}
