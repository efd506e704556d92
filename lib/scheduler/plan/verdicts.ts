// A guard's wire may also give a field, and how much of that is computed depends on the selection.
// So where it can give an object or a list of rows, the guard gets a copy of the wire that has no
// fields: its verdict. The element's fate then rests on the same work for every selection.
import { mapChildren, passesOn, reference } from "../../graph/edges.js";
import type { Expression, Graph, NodeId, Path } from "../../graph/model.js";
import { decidingFallbacks } from "../../graph/prune.js";

export function separateVerdicts(graph: Graph): Graph {
  if (graph.scopes.every(({ guards }) => guards.length === 0)) return graph;
  const deciding = decidingFallbacks(graph);
  const nodes = [...graph.nodes];
  /** Pruning drops those that no guard turns out to read. */
  const copies = new Map<NodeId, NodeId>();

  /** The very same expression if it can give no fields. `isKept` says that its own are needed. */
  function withoutFields(expression: Expression, isKept: boolean): Expression {
    if (deciding.has(expression)) return expression;
    if (expression.kind === "node") {
      const copy = isKept ? undefined : copies.get(expression.node);
      return copy === undefined ? expression : reference(copy);
    }
    let hasChanged = expression.kind === "object" && !isKept;
    const changed = mapChildren(expression, (child, index) => {
      const inner = withoutFields(child, needsFields(expression, index, isKept));
      hasChanged ||= inner !== child;
      return inner;
    });
    return hasChanged ? changed : expression;
  }

  for (const id of graph.order) {
    const node = nodes[id]!;
    if (node.kind === "loop") {
      const { label, scope, span } = node;
      const outline = { kind: "value", role: "outline", value: reference(id) } as const;
      copies.set(id, nodes.push({ ...outline, label, scope, span }) - 1);
    } else if (node.kind === "value") {
      const value = withoutFields(node.value, false);
      if (value !== node.value) copies.set(id, nodes.push({ ...node, value }) - 1);
    }
  }

  const scopes = graph.scopes.map((scope) => ({
    ...scope,
    guards: scope.guards.map((id) => copies.get(id) ?? id),
    guardWires: scope.guards.filter((id) => copies.has(id)),
  }));
  const order = graph.order.flatMap((id) => (copies.has(id) ? [id, copies.get(id)!] : id));
  return { ...graph, nodes, scopes, order };
}

function needsFields(parent: Expression, index: number, isKept: boolean): boolean {
  if (parent.kind === "path") return parent.keys.length === 0 ? isKept : !isLength(parent);
  if (parent.kind === "object") return isKept || parent.parts[index]!.path.length > 0;
  return isKept || !passesOn(parent, index);
}

function isLength({ keys }: Path): boolean {
  return keys.length === 1 && keys[0] === "length";
}
