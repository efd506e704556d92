// What a drawing says about writes: which calls they are, and in what order they are made.
import { referencesIn } from "../edges.js";
import type { BridgeDocument, Graph, NodeId } from "../model.js";
import { findWrites, undoneCalls } from "../passes/find-writes.js";
import { protectInputs } from "../passes/protect-inputs.js";
import { shortenReads } from "../passes/shorten-reads.js";
import type { TraitsOf } from "../passes/traits.js";
import { keepingWrites, orderOfForced } from "../passes/write-order.js";

export interface DrawnWrites {
  marks: [node: NodeId, text: string][];
  /** What to prune, so that no write that is made anyway is greyed out. */
  prunable: Graph;
}

export function findDrawnWrites(
  { constants }: BridgeDocument,
  graph: Graph,
  traitsOf: TraitsOf,
): DrawnWrites {
  const isMutation = graph.operation.startsWith("Mutation.");
  const planned = protectInputs(shortenReads(graph), traitsOf);
  const writes = findWrites(planned, { traitsOf, constants, isMutation });
  if (writes.size === 0) return { marks: [], prunable: graph };

  const marks: DrawnWrites["marks"] = [];
  for (const [id, reason] of writes) {
    marks.push([id, reason === "guessed" ? "guessed write" : "write"]);
  }
  for (const { scope, index, number } of orderOfForced(planned, writes.keys())) {
    const text = number ? `turn ${number.join(".")}` : "check";
    const { value } = graph.scopes[scope]!.forced[index]!;
    for (const id of referencesIn(value)) marks.push([id, text]);
  }
  const areAllMade = isMutation || undoneCalls(graph).size > 0;
  return { marks, prunable: areAllMade ? keepingWrites(graph, writes.keys()) : graph };
}
