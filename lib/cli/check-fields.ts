import { didYouMean } from "../base/suggest.js";
import type { Expression, Graph, Part } from "../graph/model.js";

type Wire = Pick<Part, "path" | "value">;

/**
 * Refuses a `--fields` path that the bridge never wires, which the engine would just leave out.
 * Only the data knows the fields of an object that is passed through, so those are not checked.
 */
export function checkFields(graph: Graph, fields: readonly string[] = []): void {
  const output = partsOf(graph, { kind: "node", node: graph.scopes[0]!.result });
  for (const field of fields) {
    let parts = output;
    for (const key of field.split(".")) {
      if (key === "*" || parts.some((part) => part.path.length === 0)) break;
      const names = [...new Set(parts.map((part) => part.path[0]!))];
      if (!names.includes(key)) {
        const hint =
          didYouMean(key, names) ?? `The fields there are: ${names.join(", ") || "none"}`;
        throw new Error(`${graph.operation} has no output field "${field}". ${hint}`);
      }
      parts = partsUnder(graph, parts, key);
    }
  }
}

function partsUnder(graph: Graph, parts: Wire[], key: string): Wire[] {
  return parts
    .filter((part) => part.path[0] === key)
    .flatMap(({ path, value }) =>
      path.length === 1 ? partsOf(graph, value) : [{ path: path.slice(1), value }],
    );
}

/** The wires that build a value, through aliases and loops. An empty path means any field. */
function partsOf(graph: Graph, value: Expression): Wire[] {
  if (value.kind === "object") return value.parts;
  if (value.kind === "path" && value.keys.length === 0) return partsOf(graph, value.base);
  const node = value.kind === "node" ? graph.nodes[value.node] : undefined;
  if (node?.kind === "value") return partsOf(graph, node.value);
  if (node?.kind === "loop") {
    return partsOf(graph, { kind: "node", node: graph.scopes[node.body]!.result });
  }
  return [{ path: [], value }];
}
