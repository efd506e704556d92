import { childrenOf, expressionsOf, isLoopControl, reference } from "../../graph/edges.js";
import type { Expression, Graph, NodeId } from "../../graph/model.js";

/**
 * Whether a guard has an exit written in it that leaves the loop at `depth`. One in an alias that
 * it reads does not count: that alias is a guard itself, and answers for its own failure.
 */
export function escapesFrom(graph: Graph, guard: NodeId, depth: number): boolean {
  if (depth <= 1) return false;
  return expressionsOf(graph.nodes[guard]!).some((it) => hasExit(graph, it, depth, depth - 1));
}

/** Whether an expression at `depth` has an exit written in it for the loop at `target` or beyond. */
export function hasExit(
  { nodes, scopes }: Graph,
  written: Expression,
  depth: number,
  target: number = depth,
): boolean {
  // The list grows on the way.
  const expressions = new Set([written]);
  const seen = new Set<NodeId>();
  for (const expression of expressions) {
    if (isLoopControl(expression) && expression.depth <= target) return true;
    // `error` refers to what its `catch` tries, but is read only if that took no exit.
    if (expression.kind === "caught") continue;
    const inner = expression.kind === "node" ? writtenIn(expression.node) : childrenOf(expression);
    for (const next of inner) expressions.add(next);
  }
  return false;

  /** Entries of literals, arguments of calls and what a `catch` tries have nodes of their own. */
  function writtenIn(id: NodeId): Expression[] {
    const node = nodes[id]!;
    const scope = scopes[node.scope]!;
    if (seen.has(id) || scope.depth < depth) return [];
    seen.add(id);
    if (node.kind === "loop") {
      const guards = scopes[node.body]!.guards.flatMap((guard) => expressionsOf(nodes[guard]!));
      return [reference(node.element), ...guards];
    }
    if (node.kind === "element") return scope.depth > depth ? [node.list] : [];
    if (node.kind !== "value") return expressionsOf(node);
    const isPart = node.role === "outline" || node.role === "argument";
    return isPart && !scope.guards.includes(id) ? [node.value] : [];
  }
}
