// The natural undo of an update puts the old value back, which is gone by the time that it runs:
//
//     alias before <- api(path = "/name")
//     undo update <- api(method = PUT, path = "/name", name <- before.name)
//
// So a write waits for the reads that its undo names. A call that is written in the undo is made afterwards.
import { demandedBy, reference, UNDEFINED, undosOf } from "../../graph/edges.js";
import type {
  CallNode,
  Graph,
  GraphNode,
  NodeId,
  ObjectExpression,
  Part,
  Undo,
} from "../../graph/model.js";
import { Draft } from "./draft.js";
import { orIfFailed, wholeOf } from "./projection.js";

export function readBeforeWriting(graph: Graph): Graph {
  const undos = undosOf(graph);
  if (undos.length === 0) return graph;
  const draft = new Draft(graph);
  for (const undo of undos) {
    const call = draft.nodes[undo.call] as CallNode;
    // Whether a failed read matters is for the undo to say.
    const reads = namedReadsOf(graph, draft, undo).map((id): Part => {
      return {
        mode: "check",
        path: [],
        value: orIfFailed(wholeOf(reference(id)), UNDEFINED),
        span: call.span,
      };
    });
    const { parts } = call.input as ObjectExpression;
    draft.nodes[undo.call] = { ...call, input: { kind: "object", parts: [...parts, ...reads] } };
  }
  return draft.finish();
}

/** The handles around an undo that it reads, also through its own writes, and that need no write. */
function namedReadsOf({ nodes, groups }: Graph, draft: Draft, { wire }: Undo): NodeId[] {
  const around = new Set<number | undefined>([undefined]);
  for (let group = nodes[wire]!.group; group !== undefined; group = groups[group]!.parent) {
    around.add(group);
  }
  const isNamed = (node: GraphNode): boolean => {
    if (node.kind === "call") return around.has(node.group) && !node.isInline;
    if (node.kind !== "value") return false;
    if (node.role === "alias") return around.has(node.group);
    const define = groups[node.group ?? -1];
    const isOfHandle = define?.kind === "define" && !define.isInline && around.has(define.parent);
    return node.role === "output" && (isOfHandle || around.has(node.group));
  };

  const named: NodeId[] = [];
  // The set grows on the way.
  const reached = new Set([wire]);
  for (const id of reached) {
    const node = nodes[id]!;
    if (isNamed(node) && !draft.writes(id)) named.push(id);
    else if (node.kind !== "call" || node.write !== "operation") {
      for (const next of demandedBy(draft, node)) reached.add(next);
    }
  }
  return named;
}
