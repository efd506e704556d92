// Recognises what was written, from the nodes that lowering has made of it.
import { MAX_CHAIN } from "../base/limits.js";
import type { CallNode, Expression, Graph, GraphNode, LoopNode, NodeId } from "./model.js";

/** The call that a handle stands for, also through an alias such as `alias id <- api(…).id`. */
export function callBehind(
  { nodes }: Pick<Graph, "nodes">,
  handle: Expression,
): NodeId | undefined {
  let value = handle;
  // Lowering asks before it has refused cycles and long chains.
  for (let step = 0; step <= 2 * MAX_CHAIN; step++) {
    while (value.kind === "path") value = value.base;
    if (value.kind !== "node") return undefined;
    const node = nodes[value.node]!;
    if (node.kind !== "value") return node.kind === "call" ? value.node : undefined;
    if (node.value.kind === "catch" && node.value.onError) value = node.value.operands[0]!;
    else if (node.role === "alias") value = node.value;
    else return undefined;
  }
  return undefined;
}

/** A pipe into a define that has a `force` is lowered to a loop over `[null]`, which nobody wrote. */
export function isPipeScope({ nodes }: Pick<Graph, "nodes">, loop: LoopNode): boolean {
  const element = nodes[loop.element]!;
  return (
    element.kind === "element" && element.list.kind === "literal" && element.group === loop.group
  );
}

/** The inputs that a pipe or a call gives itself, as opposed to those of its handle. */
export function ownInputsOf({ pipedInto, arguments: named = [] }: CallNode): string[][] {
  return pipedInto ? [pipedInto, ...named] : named;
}

/** Whether an element is that of a path like `rows[].id`, which is a loop that names no variable. */
export function isProjected({ groups }: Graph, element: GraphNode): boolean {
  const group = element.group === undefined ? undefined : groups[element.group];
  return group?.kind === "loop" && group.label === "each";
}

/** An `on error` that reads `error` is a `catch` around each call. */
export function recoveryIn(node: GraphNode): { call: NodeId; handler: NodeId } | undefined {
  if (node.kind !== "value" || node.value.kind !== "catch" || !node.value.onError) return undefined;
  const [call, handler] = node.value.operands;
  if (call?.kind !== "node" || handler?.kind !== "node") return undefined;
  return { call: call.node, handler: handler.node };
}

/** Whether a tool block makes the call for itself, such as a login. */
export function servesToolBlock({ groups }: Graph, { group }: CallNode): boolean {
  while (group !== undefined && groups[group]!.kind !== "tool") group = groups[group]!.parent;
  return group !== undefined;
}
