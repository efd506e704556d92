// What can be told of a value before a request runs.
import { follow, startsWith } from "../../base/values.js";
import type { Expression, Graph, Json, Key, Part } from "../model.js";

export interface Known {
  graph: Graph;
  constants: Record<string, Json>;
}

export const UNKNOWN = Symbol("known only at run time");

export function constantAt(known: Known, expression: Expression, keys: Key[]): unknown {
  if (expression.kind === "literal") return follow(expression.value, keys);
  if (expression.kind === "path") {
    return constantAt(known, expression.base, [...expression.keys, ...keys]);
  }
  if (expression.kind === "object") {
    return constantInParts(known, expression.parts, keys.map(String));
  }
  const node = expression.kind === "node" ? known.graph.nodes[expression.node] : undefined;
  if (node?.kind === "constant") return follow(known.constants, [node.name, ...keys]);
  return node?.kind === "value" ? constantAt(known, node.value, keys) : UNKNOWN;
}

function constantInParts(known: Known, parts: Part[], keys: string[]): unknown {
  for (const { mode, path, value, refusedKeys } of parts.toReversed()) {
    if (mode === "check" || refusedKeys?.includes(keys[0]!)) continue;
    if (path.length > keys.length && startsWith(path, keys)) return UNKNOWN;
    if (!startsWith(keys, path)) continue;
    const found = constantAt(known, value, keys.slice(path.length));
    if (mode === "set" || found !== undefined) return found;
  }
  return undefined;
}

/** The method in the input of an HTTP call, unless it is known only at run time. */
export function methodOf(known: Known, input: Expression): string | undefined {
  const method = constantAt(known, input, ["method"]) ?? "GET";
  return typeof method === "string" ? method.toUpperCase() : undefined;
}
