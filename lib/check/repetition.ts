// What in a graph runs more than once, and what differs from one time to the next.
import { dependenciesOf } from "../graph/edges.js";
import type { Graph, GraphNode, NodeId } from "../graph/model.js";

/** The scopes that can have more than one frame. */
export function repeatedScopes(graph: Graph): Set<number> {
  const repeated = new Set<number>();
  // A loop is added after those inside it.
  for (const node of graph.nodes.toReversed()) {
    if (node.kind !== "loop") continue;
    if (repeated.has(node.scope) || takesManyValues(graph.nodes[node.element]!)) {
      repeated.add(node.body);
    }
  }
  return repeated;
}

function takesManyValues(node: GraphNode): boolean {
  if (node.kind !== "element") return false;
  const { list } = node;
  if (list.kind === "list") return list.items.length > 1;
  return !(list.kind === "literal" && Array.isArray(list.value) && list.value.length <= 1);
}

/** The nodes whose value can differ from one element, or one object, to the next. */
export function varyingNodes(graph: Graph, perObject: GraphNode["kind"] | undefined): Set<NodeId> {
  // For each, the depth of the outermost loop that it varies with. The object counts as depth 0.
  const depths = new Map<NodeId, number>();
  for (const id of graph.order) {
    const node = graph.nodes[id]!;
    const differs = node.kind === perObject || node.kind === "index" || takesManyValues(node);
    const ownDepth = graph.scopes[node.scope]!.depth;
    const outermost = dependenciesOf(graph, node).reduce(
      (least, read) => Math.min(least, depths.get(read) ?? Infinity),
      differs ? ownDepth : Infinity,
    );
    if (outermost <= ownDepth) depths.set(id, outermost);
  }
  return new Set(depths.keys());
}
