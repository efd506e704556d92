// The nodes that lowering adds for a piece of an expression. A drawing puts each back inline.
import { childrenOf, expressionsOf } from "../edges.js";
import type { Expression, Graph, GraphNode, NodeId } from "../model.js";

/** Whether an element is that of a path like `rows[].id`, which is a loop that names no variable. */
export function isProjected({ groups }: Graph, element: GraphNode): boolean {
  const group = element.group === undefined ? undefined : groups[element.group];
  return group?.kind === "loop" && group.label === "each";
}

/** An `on error` that reads `error` is a `catch` around each call. */
export function recoveryIn(node: GraphNode): { call: NodeId; handler: NodeId } | undefined {
  if (node.kind !== "value" || node.value.kind !== "catch" || !node.value.onError) return undefined;
  const [call, handler] = node.value.operands;
  if (call?.kind !== "node" || handler?.kind !== "node") return undefined;
  return { call: call.node, handler: handler.node };
}

/** The entries of literals, the keys of computed steps, and the operands whose `error` is read. */
export function findPieces({ nodes, groups }: Graph): Set<NodeId> {
  const pieces = new Set<NodeId>();
  const visit = (expression: Expression, group: number | undefined): void => {
    for (const [index, child] of childrenOf(expression).entries()) {
      if (child.kind !== "node") {
        visit(child, group);
        continue;
      }
      const node = nodes[child.node]!;
      if (node.kind !== "value" || node.role !== "argument") continue;
      // A define's input is an object of arguments too, but they are written outside it.
      const isEntry = expression.kind === "object" && node.group === group;
      const isKey = expression.kind === "lookup" && index === 1;
      if (isEntry || isKey || expression.kind === "caught") pieces.add(child.node);
    }
  };

  for (const node of nodes) {
    if (node.kind === "call") continue;
    // The list of a loop is written outside it.
    const isListed = node.kind === "element" && node.group !== undefined;
    const group = isListed ? groups[node.group!]!.parent : node.group;
    for (const expression of expressionsOf(node)) visit(expression, group);
  }
  return pieces;
}
