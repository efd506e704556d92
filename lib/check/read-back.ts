// Fields that a bridge reads from what it has built itself. The schema need not have those.
import type { Span } from "../base/source.js";
import type { CallNode, Graph, Key } from "../graph/model.js";
import type { Path } from "../parser/syntax.js";
import { walk } from "../parser/walk.js";
import { isBuiltIn } from "./bindings.js";
import type { Check } from "./check.js";
import type { Shapes } from "./shapes.js";
import { inputNamed, standardEntryOf } from "./standard-tools.js";

/** For each name, where a field of that name is read. */
export function findReadsBack(check: Check, graph: Graph, shapes: Shapes): Map<Key, Span[]> {
  const found = new Map<Key, Span[]>();
  const note = (key: Key, span: Span): void => {
    if (!found.has(key)) found.set(key, []);
    found.get(key)!.push(span);
  };
  const bridge = check.bridges.get(graph.operation)!;
  const { reads } = check.bindings.get(bridge)!;
  const isOwn = (path: Path): boolean => {
    const declaration = reads.get(path)?.declaration;
    if (!declaration) return false;
    return declaration.node.kind === "alias" || isBuiltIn(declaration, "output");
  };

  for (const node of walk(bridge)) {
    if (node.kind === "path" && isOwn(node)) {
      for (const { key } of reads.get(node)!.steps) note(key, node.span);
    } else if (node.kind === "access" && (node.base.kind === "call" || isOwn(node.base))) {
      for (const step of node.steps) if (!step.kind) note(step.key, node.span);
    }
  }
  for (const node of graph.nodes) {
    if (node.kind !== "call") continue;
    for (const key of keysReadBy(check, shapes, node)) note(key, node.span);
  }
  return found;
}

/** The fields by which a standard tool sorts, adds up or searches the elements of a list. */
function keysReadBy(check: Check, shapes: Shapes, call: CallNode): string[] {
  const entry = standardEntryOf(check, call);
  if (!entry?.inputs.in || call.input.kind !== "object") return [];
  if (entry.acceptsOtherInputs) return call.input.parts.flatMap(({ path }) => path);
  return shapes.of(inputNamed(call, "by")).flatMap((by) => {
    return by.kind === "scalar" && typeof by.value === "string" ? by.value.split(".") : [];
  });
}
