import { startsWith } from "../../base/values.js";
import { mapChildren, mapExpressions } from "../edges.js";
import type { Expression, Graph, GraphNode, ObjectExpression, Path } from "../model.js";
import { project } from "../parts.js";

/**
 * Lets a read look through aliases and whole-object wires to the wire that answers it. After
 * `alias p <- someDefine`, reading `p.a` then neither needs nor waits for the other outputs.
 */
export function shortenReads(graph: Graph): Graph {
  const nodes = [...graph.nodes];

  /** The object of wires that an expression stands for, if it is one. */
  function objectBehind(expression: Expression): ObjectExpression | undefined {
    if (expression.kind === "gate" && expression.branches.length === 0) {
      return objectBehind(expression.operands[0]!);
    }
    const node = expression.kind === "node" ? nodes[expression.node] : undefined;
    if (node?.kind !== "value" || node.value.kind !== "object") return undefined;
    return node.value.parts.every((part) => part.value.kind === "node") ? node.value : undefined;
  }

  function shortenPath(original: Path): Expression {
    let path = original;
    while (path.keys.length > 0) {
      const base = objectBehind(path.base);
      if (!base) return path;
      path = project({ ...path, base });
    }
    // A path with no keys is only there to forgive a failure, or to give a call's failure a place.
    const readsCall = path.base.kind === "node" && isCall(nodes[path.base.node]!);
    return path.forgiving || readsCall ? path : path.base;
  }

  /** After `o <- someDefine` and `o.a = 1`, nothing reads the define's own `a`. */
  function dropOverridden(object: ObjectExpression): ObjectExpression {
    const { parts } = object;
    return mapChildren(object, (value, index) => {
      const inner = objectBehind(value);
      if (!inner) return value;
      const { path } = parts[index]!;
      const later = parts.slice(index + 1).filter((part) => {
        return (
          part.mode === "set" && part.path.length === path.length + 1 && startsWith(part.path, path)
        );
      });
      const overridden = new Set(later.map((part) => part.path.at(-1)));
      const kept = inner.parts.filter((part) => part.pinned || !overridden.has(part.path[0]));
      return kept.length < inner.parts.length ? { kind: "object", parts: kept } : value;
    }) as ObjectExpression;
  }

  function shorten(expression: Expression): Expression {
    const shortened = mapChildren(expression, shorten);
    if (shortened.kind === "object") return dropOverridden(shortened);
    return shortened.kind === "path" ? shortenPath(shortened) : shortened;
  }

  for (const id of graph.order) {
    const node = mapExpressions(nodes[id]!, shorten);
    const object = node.kind === "value" && node.value.kind === "node" && objectBehind(node.value);
    nodes[id] = node.kind === "value" && object ? { ...node, value: object } : node;
  }
  return { ...graph, nodes };
}

/** An `on error` that reads `error` is a node around its call, and may pass the failure on. */
function isCall(node: GraphNode): boolean {
  if (node.kind !== "value") return node.kind === "call";
  return node.value.kind === "catch" && node.value.onError === true;
}
