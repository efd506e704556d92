import { hasFields } from "../../base/values.js";
import { childrenOf, expressionsOf } from "../../graph/edges.js";
import type { Expression, Graph } from "../../graph/model.js";
import type { Place } from "./protocol.js";

/** Names the flag, for a failure at a place that reads a key which the context lacks. */
export function hintForContext(graph: Graph, context: unknown, place: Place): string | undefined {
  const given = hasFields(context) ? context : {};
  for (const read of graph.nodes.flatMap((node) => expressionsOf(node)).flatMap(partsOf)) {
    if (read.kind !== "path" || read.base.kind !== "node") continue;
    if (graph.nodes[read.base.node]!.kind !== "context") continue;
    const { span, keys } = read;
    const isThere = span.source === place.file && span.start < place.end && place.start < span.end;
    if (isThere && given[keys[0]!] === undefined) {
      return `context.${keys[0]} is not set. Give it with --context.`;
    }
  }
  return undefined;
}

function partsOf(expression: Expression): Expression[] {
  return [expression, ...childrenOf(expression).flatMap(partsOf)];
}
