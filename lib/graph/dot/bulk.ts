// Which calls are written with `http.batch`.
import { MAX_NESTING } from "../../base/limits.js";
import { hasFields, startsWith } from "../../base/values.js";
import type { BridgeDocument, CallNode, Expression, Graph, Part } from "../model.js";

const SETTING = ["http", "batch"];
/** Aliases that spread each other can be searched by exponentially many routes. */
const MAX_STEPS = 10 * MAX_NESTING;

/** Undefined if nothing says either. */
type Switch = "on" | "off" | undefined;

export function isBulkCall({ constants }: BridgeDocument, graph: Graph, call: CallNode): boolean {
  let steps = 0;

  function inExpression(value: Expression, keys: string[]): Switch {
    if (++steps > MAX_STEPS) return undefined;
    if (value.kind === "literal") return inJson(value.value, keys);
    if (value.kind === "object") return inParts(value.parts, keys);
    if (value.kind === "path" && isWritten(value.base)) {
      return inExpression(value.base, [...value.keys.map(String), ...keys]);
    }
    const node = value.kind === "node" ? graph.nodes[value.node]! : undefined;
    if (node?.kind === "value") return inExpression(node.value, keys);
    if (node?.kind === "constant") return inJson(constants[node.name], keys);
    // What is computed for the setting itself is taken to be meant.
    return keys.length === 0 ? "on" : undefined;
  }

  function isWritten(value: Expression): boolean {
    const { kind } = value.kind === "node" ? graph.nodes[value.node]! : value;
    return ["value", "constant", "object", "literal"].includes(kind);
  }

  function inParts(parts: Part[], keys: string[]): Switch {
    for (const { mode, path, value } of parts.toReversed()) {
      if (path.length > keys.length && startsWith(path, keys)) return "on";
      if (!startsWith(keys, path)) continue;
      const found = inExpression(value, keys.slice(path.length));
      if (found || mode === "set") return found;
    }
    return undefined;
  }

  return inExpression(call.input, SETTING) === "on";
}

function inJson(json: unknown, keys: string[]): Switch {
  const value = keys.reduce((outer, key) => (hasFields(outer) ? outer[key] : undefined), json);
  if (value === undefined) return undefined;
  return hasFields(value) ? "on" : "off";
}
