// Which calls of a bridge are writes.
import { isSafeMethod } from "../../base/http.js";
import { undosOf } from "../edges.js";
import { servesToolBlock } from "../lowered.js";
import type { CallNode, Graph, Json, NodeId } from "../model.js";
import { ALL, type Selection } from "../selection.js";
import { constantAt, methodOf } from "./known-values.js";
import { prune } from "./prune.js";
import type { TraitsOf } from "./traits.js";

export interface WriteContext {
  traitsOf: TraitsOf;
  constants: Record<string, Json>;
  isMutation: boolean;
}

/** `guessed`: only because it is a mutation's call of a tool that says nothing and is not `sync`. */
export type WriteReason = "declared" | "guessed";

/** For a graph that has been through `protectInputs`. */
export function findWrites(graph: Graph, context: WriteContext): Map<NodeId, WriteReason> {
  const undone = undoneCalls(graph);
  const found = new Map<NodeId, WriteReason>();
  for (const id of graph.order) {
    const node = graph.nodes[id]!;
    if (node.kind !== "call" || servesToolBlock(graph, node)) continue;
    const { writes, sync } = context.traitsOf(node.fn);
    const isDeclared = writes === "http" ? isHttpWrite(graph, node, context) : writes;
    if (isDeclared || undone.has(id)) found.set(id, "declared");
    else if (writes === undefined && !sync && context.isMutation) found.set(id, "guessed");
  }
  return found;
}

export function undoneCalls(graph: Graph): Set<NodeId> {
  return new Set(undosOf(graph).map(({ call }) => call));
}

/** The nodes that an operation needs with every field selected, as long as nothing is undone. */
export function neededWithoutUndos(graph: Graph): ReadonlyMap<NodeId, Selection> {
  const scopes = graph.scopes.map((scope) => ({ ...scope, undos: [] }));
  return prune({ ...graph, scopes }, ALL).needed;
}

function isHttpWrite(graph: Graph, { input }: CallNode, { constants }: WriteContext): boolean {
  const said = String(constantAt({ graph, constants }, input, ["http", "write"]));
  if (said === "true" || said === "false") return said === "true";
  const method = methodOf({ graph, constants }, input);
  return method === undefined || !isSafeMethod(method);
}
