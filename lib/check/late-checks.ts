// A check that needs a write takes its turn among the writes, so those above it go unchecked.
// A check that is not forced comes too late for all of them.
import { childrenOf, reference, referencesIn } from "../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId } from "../graph/model.js";
import { undoneCalls, type WriteReason } from "../graph/passes/find-writes.js";
import { prune } from "../graph/passes/prune.js";
import { keepingWrites, nodesBehind, orderOfForced } from "../graph/passes/write-order.js";
import { NO_FIELDS } from "../graph/selection.js";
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

export function checkUnforcedChecks(
  check: Check,
  graph: Graph,
  writes: ReadonlyMap<NodeId, WriteReason>,
): void {
  const { nodes, scopes } = graph;
  const forced = scopes.flatMap((scope) =>
    scope.forced.flatMap((it) => (it.isResponse ? [] : it.value)),
  );
  const guards = scopes.flatMap((scope) => scope.guards);
  const heeded = nodesBehind(graph, {
    kind: "list",
    items: [...forced, ...[...guards, ...writes.keys()].map(reference)],
  });
  // It may also be the test that leads to a write, as in `allowed ? save.id : null`.
  const testing = prune(withoutResponses(keepingWrites(graph, writes.keys())), NO_FIELDS).needed;
  for (const id of refusingNodes(graph)) {
    if (!isAlias(graph, id) || heeded.has(id) || testing.has(id)) continue;
    if ([...nodesBehind(graph, reference(id))].some((it) => writes.has(it))) continue;
    const { label, span } = nodes[id]!;
    const message = `The writes are made even if "${label}" throws, since it is not forced`;
    check.report(
      "unforced-check",
      span,
      message,
      `Add \`force ${label}\`, and no write starts until it has passed.`,
    );
  }
}

/** What only `std.response` reads holds back no write. */
function withoutResponses(graph: Graph): Graph {
  const scopes = graph.scopes.map((scope) => {
    return { ...scope, forced: scope.forced.filter(({ isResponse }) => !isResponse) };
  });
  return { ...graph, scopes };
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
