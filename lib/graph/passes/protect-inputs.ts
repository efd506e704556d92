import { childrenOf, choicesOf } from "../edges.js";
import type { Expression, Graph, GraphNode } from "../model.js";
import type { TraitsOf } from "./traits.js";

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
  const choices = choicesOf(expression);
  return choices.length > 0 ? choices : undefined;
}

function isConstant(nodes: GraphNode[], expression: Expression): boolean {
  if (expression.kind !== "node") {
    return childrenOf(expression).every((it) => isConstant(nodes, it));
  }
  const node = nodes[expression.node]!;
  return node.kind === "constant" || (node.kind === "element" && isConstant(nodes, node.list));
}
