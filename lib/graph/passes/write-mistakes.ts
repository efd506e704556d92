// Writes and undos that cannot do what they say. `check` reports them, and the operation fails.
import type { Span } from "../../base/source.js";
import { childrenOf, dependenciesOf, undosOf } from "../edges.js";
import { callBehind } from "../lowered.js";
import type { CallNode, Graph, NodeId, Undo, ValueNode } from "../model.js";
import { neededWithoutUndos, undoneCalls, type WriteContext } from "./find-writes.js";

export interface Mistake {
  span: Span;
  message: string;
  hint: string;
}

/** The writes that nothing reads or forces. One behind a define's unread output is no mistake. */
export function unreadWrites(graph: Graph, writes: Iterable<NodeId>): CallNode[] {
  const { nodes, order, groups } = graph;
  const needed = neededWithoutUndos(graph);
  const behindDefines = reachedFrom(
    graph,
    order.filter((id) => {
      const node = nodes[id]!;
      const isOutput = node.kind === "value" && node.role === "output";
      return isOutput && groups[node.group ?? -1]?.kind === "define";
    }),
  );
  const undoWires = undosOf(graph).map(({ wire }) => wire);
  const behindUndos = reachedFrom(graph, undoWires);
  for (const call of undoneCalls(graph)) behindUndos.delete(call);

  const isRead = (id: NodeId): boolean =>
    needed.has(id) || behindDefines.has(id) || behindUndos.has(id);
  return [...writes].filter((id) => !isRead(id)).map((id) => nodes[id] as CallNode);
}

export function describeUnreadWrite(graph: Graph, call: CallNode): Mistake {
  const { span, isInline, input } = call;
  const alias = graph.nodes.find((node) => {
    const id =
      node.kind === "value" && node.role === "alias" ? callBehind(graph, node.value) : undefined;
    return id !== undefined && graph.nodes[id] === call;
  });
  const { label } = (isInline && alias) || call;
  const message = `The write "${label}" would never be made, since nothing reads or forces it`;
  if (isInline && !alias) {
    return {
      span,
      message,
      hint: "Give its result a name with `alias written <- …`, and add `force written`, or remove it.",
    };
  }
  const hasInput = childrenOf(input).length > 0;
  const hint = hasInput
    ? `Add \`force ${label}\`, or remove it.`
    : `Remove it, or add \`force ${label}\`.`;
  return { span, message, hint };
}

/**
 * The undos that make no call which could take anything back. What such an undo names runs with
 * the operation, as a define does that has a `force`:
 *
 *     undo charge <- refund        refunds every charge
 *     undo charge <- refund(…)     is right
 */
export function idleUndos(
  graph: Graph,
  { traitsOf }: WriteContext,
  writes: ReadonlyMap<NodeId, unknown>,
): Mistake[] {
  const { nodes } = graph;
  const undos = undosOf(graph);
  if (undos.length === 0) return [];
  const needed = neededWithoutUndos(graph);
  const mayTakeBack = (id: NodeId): boolean => {
    const node = nodes[id]!;
    if (node.kind !== "call" || needed.has(id)) return false;
    const traits = traitsOf(node.fn);
    return writes.has(id) || (traits.writes === undefined && !traits.isPure);
  };
  const isIdle = ({ wire }: Undo): boolean => {
    const saysNothingIsOwed = (nodes[wire] as ValueNode).value.kind === "literal";
    return !saysNothingIsOwed && ![...reachedFrom(graph, [wire])].some(mayTakeBack);
  };
  return undos.filter(isIdle).map(({ wire }) => ({
    span: nodes[wire]!.span,
    message: `"${nodes[wire]!.label}" makes no write of its own, so it would take nothing back`,
    hint: "Write the call in the undo, as in `undo charge <- refund(id <- charge.id)`. A named define or loop with a `force` runs even if nothing fails.",
  }));
}

function reachedFrom(graph: Graph, start: NodeId[]): Set<NodeId> {
  const reached = new Set(start);
  for (const id of reached) {
    for (const next of dependenciesOf(graph, graph.nodes[id]!)) reached.add(next);
  }
  return reached;
}
