import { childrenOf, expressionsOf, referencesIn } from "../../graph/edges.js";
import type { Expression, Graph, LoopNode, NodeId, Scope } from "../../graph/model.js";

type Nodes = Pick<Graph, "nodes" | "scopes">;

/** What `loopsWrittenIn` gives for the loops of a scope that have a `force` to wait for. */
export function forcingLoopsOf(graph: Nodes, { forcingWires }: Scope): NodeId[][] {
  const loops = forcingWires.flatMap((wire) => loopsWrittenIn(graph, wire));
  return loops.filter(([loop]) => {
    const { forced, forcingWires } = graph.scopes[(graph.nodes[loop!] as LoopNode).body]!;
    return forcingWires.length > 0 || forced.some(({ detached }) => !detached);
  });
}

/**
 * For each loop in a wire: the loop, the pinned entries of literals around it, and last the wire.
 * Entries count apart, since they run whatever becomes of each other:
 *
 *     . <- { id: t.id, sent: list[] as x { force send } }     the loop, `sent`, the wire
 */
export function loopsWrittenIn({ nodes, scopes }: Nodes, wire: NodeId): NodeId[][] {
  const { scope } = nodes[wire]!;
  const { forcingWires, detachedWires } = scopes[scope]!;
  const found: NodeId[][] = [];
  const seen = new Set<NodeId>();

  function search(expression: Expression, around: NodeId[]): void {
    if (expression.kind === "node") return searchNode(expression.node, around);
    for (const [index, child] of childrenOf(expression).entries()) {
      const isEntry = expression.kind === "object" && expression.parts[index]!.pinned;
      search(child, isEntry ? [...referencesIn(child), ...around] : around);
    }
  }

  function searchNode(id: NodeId, around: NodeId[]): void {
    const node = nodes[id]!;
    const isForcing = forcingWires.includes(id) || detachedWires.includes(id);
    const isWire = isForcing || (node.kind === "value" && node.role !== "argument");
    // Another wire answers for its own loops.
    if (seen.has(id) || node.scope !== scope || (isWire && id !== wire)) return;
    seen.add(id);
    if (node.kind === "loop") found.push([id, ...around]);
    const source = node.kind === "loop" ? nodes[node.element]! : node;
    for (const expression of expressionsOf(source)) search(expression, around);
  }

  searchNode(wire, [wire]);
  return found;
}
