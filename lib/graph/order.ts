import graphlib from "graphlib";
import { MAX_CHAIN } from "../limits.js";
import { dependenciesOf } from "./edges.js";
import type { Graph, GraphNode, NodeId } from "./model.js";

type Unordered = Pick<Graph, "nodes" | "scopes">;

export type Ordering =
  | { kind: "ordered"; order: NodeId[] }
  /** In each cycle, every node reads the next, and the last reads the first. */
  | { kind: "cyclic"; cycles: NodeId[][] }
  | { kind: "tooLong"; at?: NodeId };

// graphlib keeps nodes in an object, where bare numbers would be reordered.
const toName = (id: NodeId): string => `n${id}`;
const toId = (name: string): NodeId => Number(name.slice(1));

/** Puts each node after those that it reads, or says why that cannot be done. */
export function orderNodes(graph: Unordered): Ordering {
  const dependencies = graph.nodes.map((node) => dependenciesOf(graph, node));
  const components = stronglyConnected(dependencies);
  if (!components) return { kind: "tooLong" };

  const cycles = components
    .filter((ids) => ids.length > 1 || dependencies[ids[0]!]!.includes(ids[0]!))
    .map((ids) => shortestCycle(ids, dependencies));
  if (cycles.length > 0) return { kind: "cyclic", cycles };

  const order = components.flat();
  const at = endOfLongChain(graph, order, dependencies);
  return at === undefined ? { kind: "ordered", order } : { kind: "tooLong", at };
}

/** Tarjan's components, each after those that it reads: the cycle check and the order at once. */
function stronglyConnected(dependencies: NodeId[][]): NodeId[][] | undefined {
  const edges = new graphlib.Graph();
  dependencies.forEach((read, id) => {
    edges.setNode(toName(id));
    for (const other of read) edges.setEdge(toName(id), toName(other));
  });
  try {
    return graphlib.alg.tarjan(edges).map((names) => names.map(toId));
  } catch (error) {
    // graphlib recurses along chains, and one that fills the stack is well past our limit.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** A component is only a set, so search it breadth first for a way back to its first node. */
function shortestCycle(component: NodeId[], dependencies: NodeId[][]): NodeId[] {
  const members = new Set(component);
  const start = component.reduce((a, b) => Math.min(a, b));
  const reachedFrom = new Map<NodeId, NodeId>();
  const queue = [start];
  for (const id of queue) {
    for (const next of dependencies[id]!) {
      if (!members.has(next) || reachedFrom.has(next)) continue;
      reachedFrom.set(next, id);
      queue.push(next);
    }
  }
  const backwards: NodeId[] = [];
  for (let id = reachedFrom.get(start)!; id !== start; id = reachedFrom.get(id)!) {
    backwards.push(id);
  }
  return [start, ...backwards.reverse()];
}

function endOfLongChain(
  { nodes }: Unordered,
  order: NodeId[],
  dependencies: NodeId[][],
): NodeId | undefined {
  const lengths: number[] = nodes.map(() => 0);
  for (const id of order) {
    const before = dependencies[id]!.reduce((most, other) => Math.max(most, lengths[other]!), 0);
    lengths[id] = before + (isLink(nodes[id]!) ? 1 : 0);
    // An output lengthens a chain only for whoever reads it.
    const own = isOutput(nodes[id]!) ? before : lengths[id];
    if (isLink(nodes[id]!) && own > MAX_CHAIN) return id;
  }
  return undefined;
}

function isOutput(node: GraphNode): boolean {
  return node.kind === "value" && node.role === "output";
}

function isLink(node: GraphNode): boolean {
  return node.kind === "call" || isOutput(node) || (node.kind === "value" && node.role === "alias");
}
