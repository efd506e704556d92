// Writes. The natural way to write a mutation must be the safe one, so all order is settled here,
// by rewriting the graph. The executors see only nodes that wait for each other.
//
//     force remove                                       2. forced writes, one at a time
//     alias allowed <- user.isAdmin || throw "No"
//     force allowed                                      1. checks: forced, and free of writes
//     o.noticeId <- notify.id                            3. the other writes, selected or not
//     undo remove <- restore(id <- remove.id)            if `notify` fails
//
// The same holds again in each element of a loop, once that is kept and unless a guard has failed.
//
// In reading order. When planning:
//
//     undo-reads.ts    what an undo reads by name is read before its write
//     draft.ts         the graph while nodes are added to it
//     projection.ts    an expression, cut down to what leads to its writes
//     turns.ts         the three steps, as the turns of each scope
//     stages.ts        which turn each write has to wait for
//
// When running:
//
//     waiting.ts       waiting for a turn, and for something in each element of a loop
//     ledger.ts        the writes of a run: in flight, made, failed
//     undo.ts          evaluating an undo in a run that has stopped
import { errorOfMistake } from "../../base/errors.js";
import type { Source } from "../../base/source.js";
import { outlinedBy, referencesIn } from "../../graph/edges.js";
import type { Graph, GraphNode, NodeId } from "../../graph/model.js";
import {
  findWrites,
  neededWithoutUndos,
  undoneCalls,
  type WriteContext,
} from "../../graph/passes/find-writes.js";
import { prune } from "../../graph/passes/prune.js";
import { describeUnreadWrite, idleUndos, unreadWrites } from "../../graph/passes/write-mistakes.js";
import { ALL } from "../../graph/selection.js";
import { Draft } from "./draft.js";
import { WriteProjection } from "./projection.js";
import { orderWrites } from "./turns.js";
import { readBeforeWriting } from "./undo-reads.js";

export interface WritingGraph extends Graph {
  /** Undefined if the operation has no write. */
  writes?: {
    isMutation: boolean;
    hasUndo: boolean;
    /** Makes the writes of all fields, and gives their failures. A query has none. */
    all: NodeId | undefined;
  };
}

/** Marks the calls that write. It throws if a mutation has one that would never be made. */
export function markWrites(graph: Graph, context: WriteContext, sources: Source[]): Graph {
  const writes = findWrites(graph, context);
  if (writes.size === 0) return graph;

  const mustAllBeMade = context.isMutation || undoneCalls(graph).size > 0;
  const unread = mustAllBeMade ? unreadWrites(graph, writes.keys()) : [];
  const [mistake] = [
    ...unread.map((call) => describeUnreadWrite(graph, call)),
    ...idleUndos(graph, context, writes),
  ];
  if (mistake) throw errorOfMistake(mistake, sources);
  const needed = neededWithoutUndos(graph);
  const nodes = graph.nodes.map((node, id): GraphNode => {
    if (node.kind !== "call" || !writes.has(id)) return node;
    return { ...node, write: needed.has(id) ? "operation" : "undo" };
  });
  return readBeforeWriting({ ...graph, nodes });
}

/** For a graph with marked writes and planned guards. No later pruning changes what it settles. */
export function planWrites(graph: Graph, isMutation: boolean): WritingGraph {
  if (!graph.nodes.some((node) => node.kind === "call" && node.write)) return graph;

  const draft = new Draft(prune(graph, ALL));
  const hasUndo = undoneCalls(graph).size > 0;
  const projection = isMutation || hasUndo ? new WriteProjection(draft, hasUndo) : undefined;
  const all = projection?.ofScope(0);
  if (projection) keepWhole(draft);
  orderWrites(draft, projection?.recoverable);
  return { ...draft.finish(), writes: { isMutation, hasUndo, all } };
}

/** The projection leaves out what only a guard or a detached force reads, so no write there is pruned. */
function keepWhole(draft: Draft): void {
  const roots = draft.scopes.flatMap(({ guards, forced }) => {
    return [
      ...guards,
      ...forced.flatMap(({ value, detached }) => (detached ? referencesIn(value) : [])),
    ];
  });
  for (const id of draft.writingFrom(roots)) {
    const node = draft.nodes[id]!;
    if (outlinedBy(node) === undefined) draft.nodes[id] = { ...node, isWhole: true };
  }
}
