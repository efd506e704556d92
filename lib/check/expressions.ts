import { childrenOf, expressionsOf } from "../graph/edges.js";
import type { Expression, GraphNode } from "../graph/model.js";

/** The expressions of these nodes at any depth, each once. */
export function expressionsWithin(nodes: GraphNode[]): Set<Expression> {
  const found = new Set(nodes.flatMap(expressionsOf));
  for (const expression of found) {
    for (const child of childrenOf(expression)) found.add(child);
  }
  return found;
}
