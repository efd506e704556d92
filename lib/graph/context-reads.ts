import { childrenOf, expressionsOf } from "./edges.js";
import type { Expression, Graph, GraphNode, Key } from "./model.js";

/** The paths at which these nodes read the context. An empty one stands for all of it. */
export function contextReads({ nodes }: Graph, readers: readonly GraphNode[] = nodes): Key[][] {
  const isContext = (it: Expression): boolean =>
    it.kind === "node" && nodes[it.node]!.kind === "context";

  function readsIn(expression: Expression): Key[][] {
    if (expression.kind === "path" && isContext(expression.base)) return [[...expression.keys]];
    return isContext(expression) ? [[]] : childrenOf(expression).flatMap(readsIn);
  }
  return readers.flatMap(expressionsOf).flatMap(readsIn);
}
