import type { Fields } from "../../base/values.js";
import { readsIn } from "../../graph/dot/reads.js";
import { expressionsOf } from "../../graph/edges.js";
import type { Graph, Key } from "../../graph/model.js";

/** An input or a parent with the shape that a bridge reads, and null for each value. */
export function blankOf(kind: "input" | "parent", { nodes }: Graph): Fields {
  const paths = nodes
    .flatMap((node) => expressionsOf(node))
    .flatMap((expression) => readsIn(expression))
    .filter((read) => nodes[read.node]!.kind === kind)
    .map((read) => read.keys);
  return objectWith(paths) ?? {};
}

function objectWith(paths: Key[][]): Fields | null {
  const names = new Set(paths.map(([first]) => first).filter((key) => typeof key === "string"));
  const fields = [...names].map((name) => {
    const rests = paths.filter(([first]) => first === name).map((path) => path.slice(1));
    return [name, objectWith(rests)];
  });
  return fields.length > 0 ? Object.fromEntries(fields) : null;
}
