// Which calls of a bridge are writes.
import { follow, startsWith } from "../../base/values.js";
import type { CallNode, Expression, Graph, Json, Key, NodeId, Part } from "../model.js";
import { ALL, type Selection } from "../selection.js";
import { prune } from "./prune.js";
import type { TraitsOf } from "./traits.js";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS", "QUERY", "TRACE"];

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

export function undoneCalls({ scopes }: Graph): Set<NodeId> {
  return new Set(scopes.flatMap(({ undos = [] }) => undos.map(({ call }) => call)));
}

/** The nodes that an operation needs with every field selected, as long as nothing is undone. */
export function neededWithoutUndos(graph: Graph): ReadonlyMap<NodeId, Selection> {
  const scopes = graph.scopes.map((scope) => ({ ...scope, undos: [] }));
  return prune({ ...graph, scopes }, ALL).needed;
}

/** Such as a login, which matters only to the call that it prepares. */
function servesToolBlock({ groups }: Graph, { group }: CallNode): boolean {
  while (group !== undefined && groups[group]!.kind !== "tool") group = groups[group]!.parent;
  return group !== undefined;
}

const UNKNOWN = Symbol("known only at run time");

function isHttpWrite(graph: Graph, { input }: CallNode, { constants }: WriteContext): boolean {
  function constantAt(expression: Expression, keys: Key[]): unknown {
    if (expression.kind === "literal") return follow(expression.value, keys);
    if (expression.kind === "path") {
      return constantAt(expression.base, [...expression.keys, ...keys]);
    }
    if (expression.kind === "object") return constantInParts(expression.parts, keys.map(String));
    const node = expression.kind === "node" ? graph.nodes[expression.node] : undefined;
    if (node?.kind === "constant") return follow(constants, [node.name, ...keys]);
    return node?.kind === "value" ? constantAt(node.value, keys) : UNKNOWN;
  }

  function constantInParts(parts: Part[], keys: string[]): unknown {
    for (const { mode, path, value, refusedKeys } of parts.toReversed()) {
      if (mode === "check" || refusedKeys?.includes(keys[0]!)) continue;
      if (path.length > keys.length && startsWith(path, keys)) return UNKNOWN;
      if (!startsWith(keys, path)) continue;
      const found = constantAt(value, keys.slice(path.length));
      if (mode === "set" || found !== undefined) return found;
    }
    return undefined;
  }

  const said = String(constantAt(input, ["http", "write"]));
  if (said === "true" || said === "false") return said === "true";
  const method = constantAt(input, ["method"]) ?? "GET";
  return typeof method !== "string" || !SAFE_METHODS.includes(method.toUpperCase());
}
