// What a bridge reads of described values.
import { expressionsWithin } from "../../graph/edges.js";
import type { GraphNode, Key } from "../../graph/model.js";
import type { Check } from "../check.js";
import type { Shapes } from "../shapes.js";
import { fieldOf, fieldsIn, itemsOf, nameOf, objectsIn, typeAt } from "./data-types.js";
import type { Findings } from "./findings.js";
import type { DataType } from "./model.js";
import type { Read } from "./results.js";
import { readsByName } from "./standard.js";
import { describeAbsence, describeKind } from "./wording.js";

export function checkReads(findings: Findings, shapes: Shapes): void {
  const { graph } = shapes;
  for (const read of readsIn(findings.check, shapes)) {
    const { span, node } = read;
    const subject = node === undefined ? { graph, span } : { graph, node };
    let { type } = read;
    for (const key of read.keys) {
      // A fallback may have fields of its own, and be tested for them. So it counts, unless the
      // description is known to have had the field.
      const isRemoved = objectsIn(type).some((form) => form.fields().get(String(key))?.isRemoved);
      const asked = isRemoved ? described(type) : type;
      const fields = asked.flatMap((form) => fieldOf(form, key) ?? []);
      if (fields.length === 0 && described(type).length > 0) {
        const { code, message, hint } = describeLack(described(type), key);
        findings.add(subject, code, span, message, hint);
        break;
      }
      if (fields.length > 0 && fields.every(({ isDeprecated }) => isDeprecated)) {
        const message = `The field "${key}" of ${nameOf(type)} is deprecated`;
        findings.addDeprecation(subject, span, message, fields[0]!.description);
      }
      type = typeAt(type, [key]);
    }
    if (read.isPage && isNeverList(type)) {
      const message = `A page must be a list, but ${nameOf(type)} is ${describeKind(type)}`;
      const hint = `Set .http.pages.items to ${listFieldOf(type) ?? "the path of its items"}.`;
      findings.add(subject, "list-mismatch", span, message, hint);
    }
  }
  for (const node of graph.nodes) checkLoop(findings, shapes, node);
}

function readsIn(check: Check, shapes: Shapes): (Read & { node?: number })[] {
  const { graph } = shapes;
  const paths = [...expressionsWithin(graph.nodes)].filter((it) => it.kind === "path");
  const ofCalls = graph.nodes.flatMap((call, node) => {
    if (call.kind !== "call") return [];
    const reads = check.contracts!.resultOf(graph, call, shapes)?.reads;
    return (reads ?? readsByName(check, shapes, call)).map((read) => ({ ...read, node }));
  });
  const ofPaths = paths.flatMap(({ base, keys, span }) =>
    keys.length > 0 ? { type: shapes.types.of(base), keys, span } : [],
  );
  return [...ofPaths, ...ofCalls];
}

function checkLoop(findings: Findings, shapes: Shapes, node: GraphNode): void {
  if (node.kind !== "element") return;
  const type = shapes.types.of(node.list);
  if (!isNeverList(type)) return;
  const message = `A loop needs a list, but ${nameOf(type)} is ${describeKind(type)}`;
  const inner = listFieldOf(type);
  const hint = inner ? `Did you mean its field "${inner}"?` : "Wrap it with std.arr.toArray.";
  const subject = { graph: shapes.graph, node: shapes.graph.nodes.indexOf(node) };
  findings.add(subject, "list-mismatch", node.span, message, hint);
}

function isNeverList(type: DataType): boolean {
  return type.length > 0 && type.every(({ kind, name }) => kind !== "list" && name);
}

/** The name of its first field that can be a list. */
function listFieldOf(type: DataType): string | undefined {
  return fieldsIn(type).find(([, it]) => it.type().some(({ kind }) => kind === "list"))?.[0];
}

function describeLack(
  type: DataType,
  key: Key,
): { code: "list-mismatch" | "unknown-result"; message: string; hint: string } {
  const is = `${nameOf(type)} is ${describeKind(type)}`;
  const isList = type.every(({ kind }) => kind === "list");
  if (typeof key === "number") {
    const message = `There is no element [${key}], since ${is}`;
    return { code: "list-mismatch", message, hint: "Read it without the index." };
  }
  if (type.some(({ kind }) => kind === "object")) {
    return { code: "unknown-result", ...describeAbsence(type, key) };
  }
  const isOfItems = isList && itemsOf(type).some((form) => fieldOf(form, key));
  return {
    code: isOfItems ? "list-mismatch" : "unknown-result",
    message: `There is no field "${key}", since ${is}`,
    hint: isList ? "Pick an element with [0], or loop with [] as." : "Read the value itself.",
  };
}

function described(type: DataType): DataType {
  return type.filter(({ name }) => name !== undefined);
}
