// Whether a bridge has recovered from the failure of a call. The executors keep no record of what
// they catch, so this goes by the graph, and by the failures that the run ended with.
import type { Span } from "../../base/source.js";
import {
  childrenOf,
  dependenciesOf,
  expressionsWithin,
  referencesIn,
  spansIn,
} from "../../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId } from "../../graph/model.js";
import type { ShownFault } from "../../telemetry/trace-log.js";

/** Not if the result shows the failure, or a wire that was to stand in has failed in its turn. */
export function isRecovered(thrown: unknown, rescuers: Span[], faults: ShownFault[]): boolean {
  const isOfRescuer = ({ source, start }: Span): boolean =>
    rescuers.some((wire) => wire.source === source && wire.start <= start && start < wire.end);
  return !faults.some(({ cause, span }) => cause === thrown || (span && isOfRescuer(span)));
}

/** The wires that stand in if a call fails: by `catch`, `?.` or `on error`, or as alternatives. */
export function findRescuers(graph: Graph, id: NodeId): Span[] {
  const spansOf = (wires: Expression): Span[] =>
    referencesIn(wires).map((wire) => graph.nodes[wire]!.span);
  const { onError } = graph.nodes[id] as CallNode;
  const rescuers = onError ? spansOf(onError) : [];

  const failing = new Set([id]);
  const mayFail = (tried: Expression): boolean => referencesIn(tried).some((it) => failing.has(it));
  for (const reader of graph.order) {
    const node = graph.nodes[reader]!;
    if (!dependenciesOf(graph, node).some((read) => failing.has(read))) continue;
    failing.add(reader);
    for (const expression of expressionsWithin([node])) {
      if (!triedBy(expression).some(mayFail)) continue;
      // The place of a target that has several wires is only that of the first.
      rescuers.push(node.span, ...spansIn(expression));
      if ("onError" in expression) rescuers.push(...spansOf(expression));
    }
  }
  return rescuers;
}

/** The operands whose failure the expression can absorb. */
function triedBy(expression: Expression): Expression[] {
  if (expression.kind === "catch") return expression.operands.slice(0, -1);
  const absorbs =
    expression.kind === "first" || (expression.kind === "path" && expression.forgiving);
  return absorbs ? childrenOf(expression) : [];
}
