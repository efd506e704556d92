// Looks through aliases, arguments and literals to where a value comes from.
import { UNDEFINED } from "./edges.js";
import type { Expression, Graph, Key } from "./model.js";
import { project } from "./parts.js";

/** Long enough for what anyone writes. It keeps the work for each wire bounded. */
const MAX_STEPS = 200;

interface Written {
  /** What is left when nothing more can be looked through. */
  base: Expression;
  /** What is read from it. */
  keys: Key[];
}

export function asWritten({ nodes }: Graph, value: Expression): Written {
  let base = value;
  let keys: Key[] = [];
  for (let step = 0; step < MAX_STEPS; step++) {
    const node = base.kind === "node" ? nodes[base.node]! : undefined;
    if (node?.kind === "value") {
      base = node.value;
    } else if (node?.kind === "element") {
      [base, keys] = [node.list, [0, ...keys]];
    } else if (base.kind === "path") {
      [base, keys] = [base.base, [...base.keys, ...keys]];
    } else if (base.kind === "object" && keys.length > 0 && base.parts.length > 0) {
      const read = project({ kind: "path", base, keys, span: base.parts[0]!.span });
      if (read.keys.length === keys.length) break;
      [base, keys] = [read.base, read.keys];
    } else {
      return { base, keys };
    }
  }
  return { base: UNDEFINED, keys };
}

/** The keys by which the value is read from the bridge's input, if that is all that it is. */
export function inputKeysOf(graph: Graph, value: Expression): Key[] | undefined {
  const { base, keys } = asWritten(graph, value);
  return base.kind === "node" && graph.nodes[base.node]!.kind === "input" ? keys : undefined;
}
