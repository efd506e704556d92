import { childrenOf, mapExpressions } from "../edges.js";
import type { ElementNode, Expression, Graph, GraphNode } from "../model.js";
import type { TraitsOf } from "./traits.js";

/** Sorts the wires to each target, cheapest first. A wire costs what its first source costs. */
export function orderWires(graph: Graph, traitsOf: TraitsOf): Graph {
  const nodes = [...graph.nodes];
  const costs = nodes.map(() => 0);

  function firstSourceCost(expression: Expression): number | undefined {
    if (expression.kind === "node") return costs[expression.node];
    for (const child of childrenOf(expression)) {
      const cost = firstSourceCost(child);
      if (cost !== undefined) return cost;
    }
    return undefined;
  }
  const costOf = (expression: Expression): number => firstSourceCost(expression) ?? 0;

  function nodeCost(node: GraphNode): number {
    if (node.kind === "value") return costOf(node.value);
    if (node.kind === "loop") return costOf((nodes[node.element] as ElementNode).list);
    if (node.kind !== "call") return 0;
    const { cost, sync } = traitsOf(node.fn);
    return cost ?? (sync ? 1 : 2);
  }

  function sort(expression: Expression): Expression {
    if (expression.kind !== "first") return expression;
    return {
      ...expression,
      operands: expression.operands.toSorted((a, b) => costOf(a) - costOf(b)),
    };
  }

  for (const id of graph.order) {
    nodes[id] = mapExpressions(nodes[id]!, sort);
    costs[id] = nodeCost(nodes[id]);
  }
  return { ...graph, nodes };
}
