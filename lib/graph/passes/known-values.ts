// What can be told of a value before a request runs.
import { follow, startsWith } from "../../base/values.js";
import type { Expression, Graph, Json, Key, Part } from "../model.js";

export interface Known {
  graph: Graph;
  constants: Record<string, Json>;
}

export const UNKNOWN = Symbol("known only at run time");

/** Objects that spread each other can be searched by exponentially many routes. */
const MAX_STEPS = 100_000;

export function constantAt({ graph, constants }: Known, start: Expression, at: Key[]): unknown {
  let steps = 0;

  function inExpression(value: Expression, keys: Key[]): unknown {
    if (++steps > MAX_STEPS) return UNKNOWN;
    if (value.kind === "literal") return follow(value.value, keys);
    if (value.kind === "path") return inExpression(value.base, [...value.keys, ...keys]);
    if (value.kind === "object") return inParts(value.parts, keys.map(String));
    const node = value.kind === "node" ? graph.nodes[value.node] : undefined;
    if (node?.kind === "constant") return follow(constants, [node.name, ...keys]);
    return node?.kind === "value" ? inExpression(node.value, keys) : UNKNOWN;
  }

  function inParts(parts: Part[], keys: string[]): unknown {
    for (const { mode, path, value, refusedKeys } of parts.toReversed()) {
      if (mode === "check" || refusedKeys?.includes(keys[0]!)) continue;
      if (path.length > keys.length && startsWith(path, keys)) return UNKNOWN;
      if (!startsWith(keys, path)) continue;
      const found = inExpression(value, keys.slice(path.length));
      if (mode === "set" || found !== undefined) return found;
    }
    return undefined;
  }

  return inExpression(start, at);
}

/** The method in the input of an HTTP call, unless it is known only at run time. */
export function methodOf(known: Known, input: Expression): string | undefined {
  const method = constantAt(known, input, ["method"]) ?? "GET";
  return typeof method === "string" ? method.toUpperCase() : undefined;
}
