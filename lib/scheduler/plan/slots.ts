// Which nodes need a slot, and which cells can do without theirs.
import { alwaysRunWires, askedNodes, expressionsOf, referencesIn } from "../../graph/edges.js";
import type { ElementNode, Expression, Graph, NodeId } from "../../graph/model.js";
import type { Behavior } from "./behavior.js";
import type { Cell } from "./model.js";

/** Each goes into its reader's code, which has to stay small enough to be optimized. */
const MAX_INLINED_CALLS = 24;

/** The nodes that could be evaluated more than once per frame if they had no slot. */
export function sharedNodes(graph: Graph, forcingLoops: NodeId[]): Set<NodeId> {
  const { nodes, order, scopes } = graph;
  const shared = new Set([
    ...scopes.flatMap(alwaysRunWires),
    ...scopes.flatMap(askedNodes),
    ...forcingLoops,
  ]);
  const read = new Set<NodeId>();
  const note = (expression: Expression, scope: number): void => {
    for (const id of referencesIn(expression)) {
      if (read.has(id) || nodes[id]!.scope !== scope) shared.add(id);
      read.add(id);
    }
  };
  for (const id of order) {
    const node = nodes[id]!;
    if (node.kind === "loop") note((nodes[node.element] as ElementNode).list, node.scope);
    if (node.kind !== "element") expressionsOf(node).forEach((it) => note(it, node.scope));
  }
  scopes.forEach(({ forced }, scope) => forced.forEach(({ value }) => note(value, scope)));
  return shared;
}

/** Picks, among the cells that have one reader, those that it may evaluate without their slot. */
export class Inlining {
  private readonly pureCalls = new Set<Cell>();

  offerPureCall(cell: Cell): void {
    this.pureCalls.add(cell);
  }

  /** `behavior` is that of its list and its body. It may be run twice, so it may only compute. */
  offerLoop(cell: Cell, { calls, waits, panics, exitDepth }: Behavior): void {
    const { isImmediate, body } = cell.loop!;
    const onlyComputes = !calls && !waits && !panics && exitDepth === Infinity;
    const needsNoFrame = isImmediate && body.hasOnlyResult && body.slotCount === 0;
    cell.isInline = onlyComputes && needsNoFrame && !cell.deferred;
  }

  /** It has turned out to have more readers. */
  withdraw(cell: Cell): void {
    cell.isInline = false;
    this.pureCalls.delete(cell);
  }

  /** For the cells of a body in which nothing waits, so that each step runs once. */
  inlineCallsAmong(cells: readonly Cell[]): void {
    // Demanding them beforehand would make each call a second time.
    for (const cell of cells) cell.awaits = [];
    const inlined = cells.filter((cell) => this.pureCalls.has(cell)).slice(0, MAX_INLINED_CALLS);
    for (const cell of inlined) cell.isInline = true;
  }
}
