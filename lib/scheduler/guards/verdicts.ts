// A guard's wire may also give a field, and how much of that is computed depends on the selection.
// So where it can give an object or a list of rows, the guard gets a copy of the wire that has no
// fields: its verdict. Keeping the element then rests on the same work for every selection.
//
// What a verdict computes with is copied too, with its fields. In `n > 5 || continue`, the copy of
// `alias n <- rows.length` counts an outline, so nothing in the rows runs for a dropped element.
import { dependenciesOf, mapChildren, passesOn, reference } from "../../graph/edges.js";
import type { Expression, Graph, NodeId, Path, ValueNode } from "../../graph/model.js";
import { decisionsOf, hasDecisions } from "../../graph/passes/decisions.js";
import { settleTestedRows } from "./tested-rows.js";

export function separateVerdicts(graph: Graph): Graph {
  if (!hasDecisions(graph)) return graph;
  const deciding = decisionsOf(graph).fallbacks;
  const nodes = [...graph.nodes];
  const order: NodeId[] = [];
  /** Without their fields, and with them. */
  const bareCopies = new Map<NodeId, NodeId>();
  const fullCopies = new Map<NodeId, NodeId>();

  /** The very same expression if it needs no copy. `withFields` says that its own fields are needed. */
  function forVerdict(expression: Expression, withFields: boolean): Expression {
    if (deciding.has(expression)) return expression;
    if (expression.kind === "node") {
      const copy = (withFields ? fullCopies : bareCopies).get(expression.node);
      return copy === undefined ? expression : reference(copy);
    }
    let hasChanged = expression.kind === "object";
    const changed = mapChildren(expression, (child, index) => {
      const inner = forVerdict(child, needsFields(expression, index, withFields));
      hasChanged ||= inner !== child;
      return inner;
    });
    return hasChanged ? changed : expression;
  }

  function addCopy(copies: Map<NodeId, NodeId>, id: NodeId, copy: ValueNode): void {
    copies.set(id, nodes.length);
    order.push(nodes.length);
    nodes.push(copy);
  }

  for (const id of graph.order) {
    const node = nodes[id]!;
    order.push(id);
    if (node.kind === "loop") {
      const { label, scope, span } = node;
      const outline = { kind: "value", role: "outline", value: reference(id) } as const;
      addCopy(bareCopies, id, { ...outline, label, scope, span });
    } else if (node.kind === "value" && node.role !== "result") {
      const bare = forVerdict(node.value, false);
      const full = forVerdict(node.value, true);
      if (bare !== node.value) addCopy(bareCopies, id, { ...node, value: bare });
      if (full !== node.value) addCopy(fullCopies, id, { ...node, value: full });
    }
  }

  const verdictOf = (guard: NodeId): NodeId => bareCopies.get(guard) ?? guard;
  const scopes = graph.scopes.map((scope) => ({
    ...scope,
    guards: scope.guards.map(verdictOf),
    guardWires: scope.guards.filter((id) => bareCopies.has(id)),
  }));
  const separated = withoutUnreadCopies({ ...graph, nodes, scopes, order }, graph.nodes.length);
  return settleTestedRows(graph, separated, verdictOf);
}

/** Most copies turn out to be read by no guard, and would only slow down every later pass. */
function withoutUnreadCopies(graph: Graph, firstCopy: NodeId): Graph {
  const read = new Set(graph.scopes.flatMap(({ guards }) => guards));
  for (const id of read) {
    if (id < firstCopy) continue;
    for (const other of dependenciesOf(graph, graph.nodes[id]!)) read.add(other);
  }
  return { ...graph, order: graph.order.filter((id) => id < firstCopy || read.has(id)) };
}

function needsFields(parent: Expression, index: number, withFields: boolean): boolean {
  if (parent.kind === "path") return parent.keys.length === 0 ? withFields : !isLength(parent);
  if (parent.kind === "list") return withFields;
  if (parent.kind !== "object") return withFields || !passesOn(parent, index);
  // Of an object without fields, only one named `length` can be read.
  return withFields || parent.parts[index]!.path[0] === "length";
}

function isLength({ keys }: Path): boolean {
  return keys.length === 1 && keys[0] === "length";
}
