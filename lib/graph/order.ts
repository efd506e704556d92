import graphlib from "graphlib";
import { MAX_CHAIN } from "../base/limits.js";
import { dependenciesOf } from "./edges.js";
import type { Graph, GraphNode, NodeId, Position } from "./model.js";

type Unordered = Pick<Graph, "nodes" | "scopes">;

type Ordering =
  | { kind: "ordered"; order: NodeId[] }
  /** In each cycle, every node reads the next, and the last reads the first. */
  | { kind: "cyclic"; cycles: NodeId[][] }
  | { kind: "tooLong"; at?: NodeId };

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
  // These two methods are all that the algorithm asks of a graph. Filling a `graphlib.Graph`
  // would cost several objects for each node and edge.
  const view = {
    nodes: (): string[] => deepestFirst(dependencies).map(String),
    successors: (name: string): string[] => dependencies[Number(name)]!.map(String),
  };
  try {
    return graphlib.alg.tarjan(view as graphlib.Graph).map((names) => names.map(Number));
  } catch (error) {
    // Only a cycle through thousands of nodes can still fill the stack.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * An order of the nodes, if they have no cycle. graphlib recurses into the nodes that it has not
 * seen, and a chain within our limit can be too deep for that, so it is shown them in this order.
 */
function deepestFirst(dependencies: NodeId[][]): NodeId[] {
  const starts: NodeId[] = [];
  const seen = new Set<NodeId>();
  const stack: [NodeId | undefined, Iterator<NodeId>][] = [[undefined, dependencies.keys()]];
  while (stack.length > 0) {
    const [id, unread] = stack.at(-1)!;
    const next = unread.next();
    if (next.done) {
      stack.pop();
      if (id !== undefined) starts.push(id);
    } else if (!seen.has(next.value)) {
      seen.add(next.value);
      stack.push([next.value, dependencies[next.value]!.values()]);
    }
  }
  return starts;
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

/** In written order. What is inside a define comes before a `force` of its handle. */
export function comparePositions(a: Position, b: Position): number {
  const index = a.findIndex((offset, at) => offset !== (b[at] ?? offset));
  return index < 0 ? b.length - a.length : a[index]! - b[index]!;
}

/** The graph after a pass has added nodes to it, none of which closes a cycle. */
export function withNodesInOrder(before: Graph, after: Unordered): Graph {
  const { nodes, scopes } = after;
  const old = new Set(before.order);
  const isInUse = (id: NodeId): boolean => old.has(id) || id >= before.nodes.length;
  const order = deepestFirst(nodes.map((node) => dependenciesOf(after, node))).filter(isInUse);
  return { ...before, nodes, scopes, order };
}
