// A failure that keeps a loop's `force` from running must be reported. It is that of the wire which
// holds the loop, unless the wire is a literal, whose entries run whatever becomes of each other:
//
//     . <- { id: t.id ?? continue, sent: list[] as x { force send } }    # only `sent` counts
import { expressionsOf, referencesIn } from "../../graph/edges.js";
import type { Graph, NodeId, Scope } from "../../graph/model.js";

/** The nodes whose failure leaves a forced call within the scope unmade. */
export function forceHoldersOf(graph: Graph, { forcingWires }: Scope): NodeId[] {
  return forcingWires.flatMap((wire) => holdersIn(graph, wire));
}

function holdersIn(graph: Graph, id: NodeId): NodeId[] {
  const node = graph.nodes[id]!;
  if (node.kind !== "value" || node.value.kind !== "object") return [id];
  const pinned = node.value.parts.flatMap((part) => (part.pinned ? referencesIn(part.value) : []));
  const entries = pinned.filter((entry) => holdsForce(graph, entry));
  return entries.length > 0 ? entries.flatMap((entry) => holdersIn(graph, entry)) : [id];
}

/** Whether a loop with a `force` is written in the entry. Another wire answers for its own. */
function holdsForce({ nodes, scopes }: Graph, entry: NodeId): boolean {
  const { scope } = nodes[entry]!;
  // The set grows on the way.
  const written = new Set([entry]);
  for (const id of written) {
    const node = nodes[id]!;
    const isOtherWire = node.kind === "value" && node.role !== "argument";
    if (node.scope !== scope || isOtherWire || scopes[scope]!.forcingWires.includes(id)) continue;
    if (node.kind === "loop" && waitsForForce(scopes[node.body]!)) return true;
    const holder = node.kind === "loop" ? nodes[node.element]! : node;
    for (const next of expressionsOf(holder).flatMap((it) => referencesIn(it))) written.add(next);
  }
  return false;
}

function waitsForForce({ forced, forcingWires }: Scope): boolean {
  return forcingWires.length > 0 || forced.some(({ detached }) => !detached);
}
