import { childrenOf, isLoopControl } from "../../graph/edges.js";
import type { Expression, Graph, NodeId } from "../../graph/model.js";

/**
 * Whether a guard has an exit written in it that leaves the loop at `depth`. One in an alias that
 * it reads does not count: that alias is a guard itself, and answers for its own failure.
 */
export function escapesFrom({ nodes, scopes }: Graph, guard: NodeId, depth: number): boolean {
  function isIn(expression: Expression): boolean {
    if (isLoopControl(expression)) return expression.depth < depth;
    if (expression.kind !== "node") return childrenOf(expression).some(isIn);
    const node = nodes[expression.node]!;
    if (node.kind === "loop") return scopes[node.body]!.guards.some(isInWire);
    return node.kind === "value" && node.role === "outline" && isIn(node.value);
  }

  function isInWire(wire: NodeId): boolean {
    const node = nodes[wire]!;
    return node.kind === "value" && isIn(node.value);
  }

  return isInWire(guard);
}
