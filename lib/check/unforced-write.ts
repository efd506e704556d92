// Calls of a mutation that are made only if the client selects a field that needs them.
import { getNamedType, isLeafType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { childrenOf, expressionsOf, isLazy, rootsOf } from "../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId } from "../graph/model.js";
import { prune } from "../graph/passes/prune.js";
import { ALL, NO_FIELDS } from "../graph/selection.js";
import { resultType } from "../graphql/wiring.js";
import type { Check } from "./check.js";
import { HttpCall } from "./http-call.js";
import { Shapes } from "./shapes.js";
import { isHttpCall, standardEntryOf } from "./standard-tools.js";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];

export function checkWrites(check: Check, schema: GraphQLSchema | undefined): void {
  const root = schema?.getMutationType()?.name ?? "Mutation";
  for (const graph of check.graphs) {
    if (!graph.operation.startsWith(`${root}.`) || !check.isGraphIntact(graph)) continue;
    const type = schema && resultType(schema, graph.operation);
    // A scalar has no fields to leave out.
    if (type && isLeafType(getNamedType(type))) continue;

    const shapes = new Shapes(check, graph, undefined);
    // A client can always select `__typename` alone.
    const certain = nodesOutsideBranches(prune(graph, NO_FIELDS));
    for (const id of nodesOutsideBranches(prune(graph, ALL))) {
      const node = graph.nodes[id]!;
      if (node.kind !== "call" || certain.has(id) || servesToolBlock(graph, node)) continue;
      if (!mayWrite(check, graph, node, shapes)) continue;
      const message = `"${node.tool}" may write, but is skipped unless the client selects a field that needs it`;
      check.report("unforced-write", node.span, message, howToForce(node));
    }
  }
}

/** The nodes that a run needs whatever its data is. */
function nodesOutsideBranches({ nodes, scopes }: Graph): Set<NodeId> {
  const found = new Set<NodeId>();
  const visit = (value: Expression): void => {
    if (value.kind === "node") found.add(value.node);
    // Of several wires to one target, any may be the one that is never tried.
    if (value.kind === "first") return;
    const children = childrenOf(value);
    for (const child of isLazy(value) ? children.slice(0, 1) : children) visit(child);
  };
  const enter = (index: number): void => {
    const scope = scopes[index]!;
    for (const root of rootsOf({ ...scope, forced: [] })) found.add(root);
    for (const { value } of scope.forced) visit(value);
  };

  enter(0);
  for (const id of found) {
    const node = nodes[id]!;
    if (node.kind === "loop") {
      found.add(node.element);
      enter(node.body);
    }
    for (const value of node.kind === "call" ? [node.input] : expressionsOf(node)) visit(value);
  }
  return found;
}

/** Such as a login, which matters only to the call that it prepares. */
function servesToolBlock({ groups }: Graph, { group }: CallNode): boolean {
  while (group !== undefined && groups[group]!.kind !== "tool") group = groups[group]!.parent;
  return group !== undefined;
}

function mayWrite(check: Check, graph: Graph, call: CallNode, shapes: Shapes): boolean {
  if (!isHttpCall(check, call)) {
    return !check.findTool(call.fn)?.bridge?.sync && !standardEntryOf(check, call);
  }
  const { methods } = new HttpCall(graph, call, shapes);
  return methods?.some((method) => !SAFE_METHODS.includes(method)) ?? true;
}

function howToForce({ label, pipedInto, arguments: named }: CallNode): string {
  const fix =
    pipedInto || named
      ? "Give its result a name with `alias written <- …`, and add `force written`."
      : `Add \`force ${label}\`.`;
  return `${fix} If it only reads, say so: # bridgeflow-ignore unforced-write`;
}
