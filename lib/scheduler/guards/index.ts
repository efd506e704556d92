// Guards, forces and panics. A guard is a wire that can drop its loop's element, and an effect is a
// forced call, a write or a panic.
//
// The rule: however fast the tools answer and whatever is selected, the rows and the effects are
// those of going through each list in order. So an effect waits until nothing can drop its element:
//
//     o <- users[] as user {
//       alias ok <- consent.given || continue     asks at once, for every user
//       force send                                held until `consent` has answered for this user
//       .receipt <- send.id                       held with it
//       .name <- profile.name                     no effect, so it starts at once
//     }
//
// A guard that fails drops nothing, but then the element's forced calls and writes are not made.
// An effect that a guard needs cannot wait for that guard. The guard waits instead, until those
// before it have let the element by and no earlier element can end the loop.
//
// In reading order. When planning:
//
//     index.ts             a loop beyond `maxDepth` becomes a panic
//     order.ts             which guard of an element decides first
//     verdicts.ts          how little of its wire a guard needs
//     tested-rows.ts       what a row must hold if a guard tests it
//     exits.ts             which loops an expression can leave
//     effect-barriers.ts   where an effect has to wait for its element
//     forcing-loops.ts     the loops with a `force` in a scope, and the wires around each
//
// When running:
//
//     element-state.ts     one element, from asking its guards to being kept or dropped
//     concurrent-loop.ts   how the elements of a loop bear on each other
//     forces.ts            the forced handles of the kept elements, which the run waits for
//     unshown-failures.ts  a failed guard or a prevented force is reported, selected or not
import { UNDEFINED } from "../../graph/edges.js";
import { callBehind } from "../../graph/lowered.js";
import type { CallNode, Expression, Graph, GraphNode } from "../../graph/model.js";
import { orderGuards } from "./order.js";
import { separateVerdicts } from "./verdicts.js";

/** The passes that come before pruning. */
export function planGuards(graph: Graph, maxDepth: number): Graph {
  return separateVerdicts(orderGuards(limitDepth(markForcedCalls(graph), maxDepth)));
}

/** If a guard has failed, such a call is not made even for a field that reads it. */
function markForcedCalls(graph: Graph): Graph {
  const nodes = [...graph.nodes];
  for (const [scope, { forced, depth }] of graph.scopes.entries()) {
    for (const { value } of depth > 0 ? forced : []) {
      const id = callBehind(graph, value);
      if (id === undefined || nodes[id]!.scope !== scope) continue;
      nodes[id] = { ...(nodes[id] as CallNode), isForced: true };
    }
  }
  return { ...graph, nodes };
}

/** A loop that is too deep gets a `panic` for a list, which then waits like any other effect. */
function limitDepth(graph: Graph, maxDepth: number): Graph {
  const text = `Loops are nested too deeply: maxDepth is ${maxDepth}`;
  const nodes = graph.nodes.map((node): GraphNode => {
    if (node.kind !== "element" || graph.scopes[node.scope]!.depth <= maxDepth) return node;
    const message: Expression = { kind: "literal", value: text };
    const { list, span } = node;
    // What has no length is no list, and the loop deals with it as any loop does.
    const length: Expression = { kind: "path", base: list, keys: ["length"], lenient: true, span };
    const operands: Expression[] = [
      { kind: "operation", operators: ["=="], operands: [length, UNDEFINED], span },
      list,
      { kind: "panic", message, span },
    ];
    return { ...node, list: { kind: "conditional", operands, branches: [] } };
  });
  return { ...graph, nodes };
}
