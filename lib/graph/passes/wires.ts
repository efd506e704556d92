// What tool metadata settles about wires.
import { childrenOf, mapExpressions, passesOn } from "../edges.js";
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

/** Tells each object that a bridge passes whole into a tool which keys it may not have. */
export function protectInputs(graph: Graph, traitsOf: TraitsOf): Graph {
  const nodes = graph.nodes.map((node): GraphNode => {
    if (node.kind !== "call" || node.input.kind !== "object") return node;
    const refusedKeys = traitsOf(node.fn).protectedInputs;
    if (refusedKeys.length === 0) return node;
    const parts = node.input.parts.map((part) => {
      // With no tool block, the bridge is the only place to configure the tool.
      const isTrusted =
        !part.untrusted || (part.untrusted === "bare" && hasWrittenKeys(graph, part.value));
      return isTrusted ? part : { ...part, refusedKeys };
    });
    return { ...node, input: { kind: "object", parts } };
  });
  return { ...graph, nodes };
}

/** Whether every key of the value stands in the file. */
function hasWrittenKeys({ nodes }: Graph, value: Expression): boolean {
  // The set grows on the way.
  const sources = new Set([value]);
  for (const source of sources) {
    const node = source.kind === "node" ? nodes[source.node]! : undefined;
    const inner = node?.kind === "value" ? [node.value] : wholeValuesIn(source);
    if (!inner && !isConstant(nodes, source)) return false;
    for (const next of inner ?? []) sources.add(next);
  }
  return true;
}

/** Where the keys of a literal or a choice come from, besides its own. Undefined for anything else. */
function wholeValuesIn(expression: Expression): Expression[] | undefined {
  if (expression.kind === "object") {
    return expression.parts.filter(({ path }) => path.length === 0).map(({ value }) => value);
  }
  const choices = childrenOf(expression).filter((_, index) => passesOn(expression, index));
  return choices.length > 0 ? choices : undefined;
}

function isConstant(nodes: GraphNode[], expression: Expression): boolean {
  if (expression.kind !== "node") {
    return childrenOf(expression).every((it) => isConstant(nodes, it));
  }
  const node = nodes[expression.node]!;
  return node.kind === "constant" || (node.kind === "element" && isConstant(nodes, node.list));
}
