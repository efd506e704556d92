import type { Expression, Graph } from "../model.js";
import { ALL, NO_FIELDS, type Selection } from "../selection.js";
import { decisionsOf } from "./decisions.js";
import { Pruner, type PrunedGraph } from "./pruner.js";

/** What is left of the graph if only these fields of its output are wanted. */
export function prune(graph: Graph, selection: Selection): PrunedGraph {
  const { fallbacks } = decisionsOf(graph);
  return new Pruner(graph, (fallback) => fallbacks.has(fallback)).pruneFor(selection);
}

/** What a bridge reads of `with parent` when all of its output is selected. */
export function allReadOfParent(graph: Graph): Selection {
  const parent = graph.nodes.findIndex(({ kind }) => kind === "parent");
  return prune(graph, ALL).needed.get(parent) ?? NO_FIELDS;
}

/** The fallbacks that a selection reaches, and whether it keeps a part of its operand from any. */
export function fallbacksFor(
  graph: Graph,
  selection: Selection,
): { reached: ReadonlySet<Expression>; isNarrowed: boolean } {
  const reached = new Set<Expression>();
  const pruner = new Pruner(graph, (fallback) => Boolean(reached.add(fallback)));
  return { reached, isNarrowed: pruner.pruneFor(selection).key !== prune(graph, selection).key };
}
