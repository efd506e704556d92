import { childrenOf, expressionsOf, referencesIn } from "../../graph/edges.js";
import type { Expression, Graph, NodeId, Scope } from "../../graph/model.js";

/**
 * For each loop with a `force` that is written in the scope: the loop, the entries of literals around
 * it, and last its wire. Entries count apart, since they run whatever becomes of each other:
 *
 *     . <- { id: t.id, sent: list[] as x { force send } }     the loop, `sent`, the wire
 */
export function forcingLoopsOf({ nodes, scopes }: Graph, { forcingWires }: Scope): NodeId[][] {
  const found: NodeId[][] = [];

  function search(expression: Expression, around: NodeId[], seen: Set<NodeId>): void {
    if (expression.kind === "node") return searchNode(expression.node, around, seen);
    for (const [index, child] of childrenOf(expression).entries()) {
      const isEntry = expression.kind === "object" && expression.parts[index]!.pinned;
      search(child, isEntry ? [...referencesIn(child), ...around] : around, seen);
    }
  }

  function searchNode(id: NodeId, around: NodeId[], seen: Set<NodeId>): void {
    const node = nodes[id]!;
    const wire = around.at(-1)!;
    const isWire = forcingWires.includes(id) || (node.kind === "value" && node.role !== "argument");
    // Another wire answers for its own loops.
    if (seen.has(id) || node.scope !== nodes[wire]!.scope || (isWire && id !== wire)) return;
    seen.add(id);
    if (node.kind === "loop" && waitsForForce(scopes[node.body]!)) found.push([id, ...around]);
    const source = node.kind === "loop" ? nodes[node.element]! : node;
    for (const expression of expressionsOf(source)) search(expression, around, seen);
  }

  for (const wire of forcingWires) searchNode(wire, [wire], new Set());
  return found;
}

function waitsForForce({ forced, forcingWires }: Scope): boolean {
  return forcingWires.length > 0 || forced.some(({ detached }) => !detached);
}
