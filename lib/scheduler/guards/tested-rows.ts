// A failed guard fails its whole row unless a field shows the failure, and that depends on what is
// selected. So it is settled in advance where another guard tests those rows:
//
//     alias a <- list[] as x { .g <- t.v || continue  .v <- 0 }
//     o.r <- a[] as y { .v <- y.v || continue }
//
// A guard that is a field, such as `g`, is then always in its row. Any other always fails the row.
// So does every guard where there are writes, or one could be made for a row that it has not let by.
import { contains, reference } from "../../graph/edges.js";
import type { Expression, Graph, NodeId, Part, Scope, ValueNode } from "../../graph/model.js";
import { decisionsOf, hasWrites } from "../../graph/passes/decisions.js";
import type { PlannedScope } from "../../graph/passes/pruner.js";
import { ALL, NO_FIELDS, selectionAt, unionOf, type Selection } from "../../graph/selection.js";
import { hasExit } from "./exits.js";

/** `graph` is `written` with its verdicts, and `verdictOf` gives that of a guard's wire. */
export function settleTestedRows(
  written: Graph,
  graph: Graph,
  verdictOf: (guard: NodeId) => NodeId,
): Graph {
  const { testedBodies } = decisionsOf(written);
  if (testedBodies.size === 0) return graph;
  const failsClosed = hasWrites(written);
  const nodes = [...graph.nodes];
  const scopes: PlannedScope[] = [...graph.scopes];

  for (const body of testedBodies) {
    const scope = written.scopes[body]!;
    const { alwaysWanted, checked } = termsOf(written, scope, failsClosed);
    scopes[body] = { ...scopes[body]!, alwaysWanted };
    const row = nodes[scope.result] as ValueNode;
    if (row.value.kind !== "object" || checked.length === 0) continue;
    const checks = checked.map((guard): Part => {
      const { span } = nodes[guard]!;
      return { mode: "check", path: [], value: reference(verdictOf(guard)), span };
    });
    checks.sort((a, b) => a.span.start - b.span.start);
    const parts = [...row.value.parts, ...checks];
    nodes[scope.result] = { ...row, value: { kind: "object", parts } };
  }

  // A row may now read its guards, and only its loop reads it.
  const rows = new Set([...testedBodies].map((body) => scopes[body]!.result));
  const order = graph.order.flatMap((id) => {
    const node = nodes[id]!;
    if (node.kind === "loop" && testedBodies.has(node.body)) return [scopes[node.body]!.result, id];
    return rows.has(id) ? [] : id;
  });
  return { ...graph, nodes, scopes, order };
}

interface Terms {
  alwaysWanted: Selection;
  /** The guards whose failure is always that of the row. */
  checked: NodeId[];
}

function termsOf(graph: Graph, scope: Scope, failsClosed: boolean): Terms {
  const row = (graph.nodes[scope.result] as ValueNode).value;
  const parts = row.kind === "object" ? row.parts : [{ path: [], value: row }];
  const paths = new Map<NodeId, string[]>();
  for (const { path, value } of parts) if (value.kind === "node") paths.set(value.node, path);

  const wanted: Selection[] = [];
  const checked: NodeId[] = [];
  for (const wire of new Set([...scope.guards, ...scope.forcingWires])) {
    const path = paths.get(wire);
    const failsInside = scope.forcingWires.includes(wire) || hasInnerExit(graph, wire, scope);
    if (path) wanted.push(selectionAt(path, failsInside ? ALL : NO_FIELDS));
    // A guard that is no field fails the row through a `check` part. That is impossible if the
    // failure stays inside its value, or the row is no object, so all fields are then wanted:
    //
    //     alias a <- { n: t.n || continue }     `a` is there even if `t` fails
    //     . <- x.id                             no object to add a part to
    else if (failsInside || row.kind !== "object") return { alwaysWanted: ALL, checked: [] };
    if (!path || (failsClosed && scope.guards.includes(wire))) checked.push(wire);
  }
  return { alwaysWanted: unionOf(wanted), checked };
}

/** Whether it has an exit in a row or an entry of its value, where a failure may stay. */
function hasInnerExit(graph: Graph, wire: NodeId, { depth }: Scope): boolean {
  const hasValues = (it: Expression): boolean => {
    if (it.kind !== "node") return it.kind === "object" || it.kind === "list";
    const node = graph.nodes[it.node]!;
    if (node.kind !== "value") return node.kind === "loop";
    return node.role === "argument" && contains(node.value, hasExitInside);
  };
  const hasExitInside = (it: Expression): boolean => hasExit(graph, it, depth) && hasValues(it);
  return contains((graph.nodes[wire] as ValueNode).value, hasExitInside);
}
