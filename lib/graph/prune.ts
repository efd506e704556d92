import {
  alwaysRunWires,
  contains,
  isLoopControl,
  mapChildren,
  mapExpressions,
  passesOn,
  withChildren,
} from "./edges.js";
import type { Expression, Graph, GraphNode, NodeId, Scope } from "./model.js";
import { selectParts } from "./parts.js";
import { ALL, NO_FIELDS, selectionAt, unionOf, type Selection } from "./selection.js";

/** A graph whose `order` lists only what a selection can demand. Node ids are unchanged. */
export interface PrunedGraph extends Graph {
  /** What is read of each node that is left. */
  demand: Map<NodeId, Selection>;
  /** Equal for two selections that leave the same of one graph. */
  key: string;
}

/** Walks from the output back to the inputs, carrying along which fields are wanted. */
export function prune(graph: Graph, selection: Selection): PrunedGraph {
  const requests = new Map<NodeId, Selection[]>();
  const pruned: PrunedGraph = {
    ...graph,
    nodes: [...graph.nodes],
    scopes: [...graph.scopes],
    demand: new Map(),
    key: "",
  };

  function request(node: NodeId, wanted: Selection): void {
    if (!requests.has(node)) requests.set(node, []);
    requests.get(node)!.push(wanted);
  }

  function pruneExpression(expression: Expression, wanted: Selection): Expression {
    if (expression.kind === "node") request(expression.node, wanted);
    if (expression.kind === "path") {
      const base = pruneExpression(expression.base, selectionAt(expression.keys, wanted));
      return withChildren(expression, [base]);
    }
    if (expression.kind === "object") {
      const selected = selectParts(expression.parts, wanted);
      pruned.key += `${selected.map(({ index, part }) => `${index}:${part.path.length}`).join()};`;
      const parts = selected.map(({ part, selection: inner }) => {
        return { ...part, value: pruneExpression(part.value, inner) };
      });
      return { kind: "object", parts };
    }
    // Under `catch continue` any field's failure drops the row, whichever fields were requested.
    const handed =
      expression.kind === "catch" && contains(expression, isLoopControl) ? ALL : wanted;
    return mapChildren(expression, (child, index) => {
      return pruneExpression(child, passesOn(expression, index) ? handed : ALL);
    });
  }

  function pruneScope(scope: Scope, wanted: Selection): Scope {
    request(scope.result, wanted);
    for (const wire of alwaysRunWires(scope)) request(wire, NO_FIELDS);
    const forced = scope.forced.map((it) => ({ ...it, value: pruneExpression(it.value, ALL) }));
    return { ...scope, forced };
  }

  function pruneNode(node: GraphNode, wanted: Selection): GraphNode {
    if (node.kind === "loop") {
      pruned.scopes[node.body] = pruneScope(graph.scopes[node.body]!, wanted);
      request(node.element, NO_FIELDS);
    }
    return mapExpressions(node, (it) => pruneExpression(it, node.kind === "call" ? ALL : wanted));
  }

  pruned.scopes[0] = pruneScope(graph.scopes[0]!, selection);
  // In reverse order, every reader of a node has had its say before the node's turn.
  for (const id of graph.order.toReversed()) {
    if (!requests.has(id)) continue;
    const wanted = unionOf(requests.get(id)!);
    pruned.demand.set(id, wanted);
    pruned.nodes[id] = pruneNode(graph.nodes[id]!, wanted);
  }
  pruned.order = graph.order.filter((id) => pruned.demand.has(id));
  return pruned;
}
