// A check that needs a write takes its turn among the writes, so those above it go unchecked.
import { childrenOf, referencesIn } from "../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId } from "../graph/model.js";
import { undoneCalls, type WriteReason } from "../graph/passes/find-writes.js";
import { nodesBehind, orderOfForced } from "../graph/passes/write-order.js";
import type { Check } from "./check.js";

export function checkLateChecks(
  check: Check,
  graph: Graph,
  writes: ReadonlyMap<NodeId, WriteReason>,
): void {
  const { nodes, scopes } = graph;
  const refusing = refusingNodes(graph);
  const undone = undoneCalls(graph);
  /** The writes so far that no check has needed, and that no undo would take back. */
  const exposed = new Set<NodeId>();
  const ofChecks = new Set<NodeId>();

  for (const { scope, index, number } of orderOfForced(graph, writes.keys())) {
    if (!number) continue;
    const { value, detached } = scopes[scope]!.forced[index]!;
    const own = [...nodesBehind(graph, value)].filter((id) => writes.has(id));
    const alias = referencesIn(value).find((id) => refusing.has(id) && isAlias(graph, id));
    if (detached || alias === undefined) {
      for (const id of own) if (!undone.has(id) && !ofChecks.has(id)) exposed.add(id);
      continue;
    }
    for (const id of own) {
      ofChecks.add(id);
      exposed.delete(id);
    }
    const [early] = exposed;
    if (early === undefined) continue;

    const { label, span } = nodes[alias]!;
    const needed = nodes[own[0]!] as CallNode;
    const write = nodes[early]!.label;
    const message = `"${write}" is written before the check "${label}" has passed, since that needs the write "${needed.label}"`;
    const mark =
      writes.get(own[0]!) === "guessed"
        ? `put \`write: false\` in the metadata of "${needed.fn}"`
        : "say so with `http.write = false`, or `write: false` in a tool's metadata";
    const hint = `Move \`force ${label}\` above the forced writes. If "${needed.label}" only reads, ${mark}.`;
    check.report("late-check", span, message, hint);
  }
}

function isAlias({ nodes }: Graph, id: NodeId): boolean {
  const node = nodes[id]!;
  return node.kind === "value" && node.role === "alias";
}

/** The values that can `throw`. One after `catch` only rewords a failure, and makes no check. */
function refusingNodes({ nodes, order }: Graph): Set<NodeId> {
  const found = new Set<NodeId>();
  const refuses = (value: Expression): boolean => {
    if (value.kind === "node") return found.has(value.node);
    if (value.kind === "catch") return refuses(value.operands[0]!);
    return value.kind === "throw" || value.kind === "panic" || childrenOf(value).some(refuses);
  };
  for (const id of order) {
    const node = nodes[id]!;
    if (node.kind === "value" && refuses(node.value)) found.add(id);
  }
  return found;
}
