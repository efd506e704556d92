import { childrenOf, isLazy, isLoopControl, rootsOf } from "../../graph/edges.js";
import type { ElementNode, Expression, Graph, GraphNode, NodeId } from "../../graph/model.js";

interface Cost {
  calls: boolean;
  /** The depth of the outermost loop that it can leave without making a call. */
  freeExit: number;
}

const FREE: Cost = { calls: false, freeExit: Infinity };

/**
 * Puts first the guards that make no call, then those that can exit before they make one. The
 * first exit decides, so this comes before pruning: the rows must not depend on the selection.
 */
export function orderGuards(graph: Graph): Graph {
  const costs = graph.nodes.map(() => FREE);

  function costOf(expression: Expression): Cost {
    if (expression.kind === "node") return costs[expression.node]!;
    if (isLoopControl(expression)) {
      return { calls: false, freeExit: expression.depth };
    }
    const children = childrenOf(expression).map(costOf);
    return {
      calls: children.some((child) => child.calls),
      freeExit: firstExit(reachedFreely(expression, children)),
    };
  }

  function nodeCost(node: GraphNode): Cost {
    if (node.kind === "value") return costOf(node.value);
    if (node.kind === "call") return { ...costOf(node.input), calls: true };
    if (node.kind !== "loop") return FREE;

    const list = costOf((graph.nodes[node.element] as ElementNode).list);
    const body = graph.scopes[node.body]!;
    const exit = list.calls ? Infinity : firstExit(body.guards.map((id) => costs[id]!));
    return {
      calls: list.calls || rootsOf(body).some((id) => costs[id]!.calls),
      freeExit: Math.min(list.freeExit, exit < body.depth ? exit : Infinity),
    };
  }

  function rank(guard: NodeId): number {
    const { calls, freeExit } = costs[guard]!;
    if (!calls) return 0;
    return freeExit < Infinity ? 1 : 2;
  }

  for (const id of graph.order) costs[id] = nodeCost(graph.nodes[id]!);
  const scopes = graph.scopes.map((scope) => {
    return { ...scope, guards: scope.guards.toSorted((a, b) => rank(a) - rank(b)) };
  });
  return { ...graph, scopes };
}

/** The children that can give their outcome before any other child has made a call. */
function reachedFreely(expression: Expression, children: Cost[]): Cost[] {
  const firstCall = children.findIndex((child) => child.calls);
  // One branch of a conditional does not come after the other.
  if (firstCall < 0 || (expression.kind === "conditional" && firstCall > 0)) return children;
  if (isLazy(expression)) return children.slice(0, firstCall + 1);
  const calling = children.filter((child) => child.calls);
  return calling.length === 1 ? calling : [];
}

function firstExit(costs: Cost[]): number {
  return costs.reduce((depth, cost) => Math.min(depth, cost.freeExit), Infinity);
}
