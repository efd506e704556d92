import { alwaysRunWires, expressionsOf, referencesIn } from "../../graph/edges.js";
import type { ElementNode, Expression, Graph, NodeId } from "../../graph/model.js";

/** The nodes that could be evaluated more than once per frame if they had no slot. */
export function sharedNodes(graph: Graph, forceHolders: NodeId[]): Set<NodeId> {
  const { nodes, order, scopes } = graph;
  const shared = new Set([...scopes.flatMap(alwaysRunWires), ...forceHolders]);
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
