// The shapes of what the standard tools give.
import type { Span } from "../base/source.js";
import { UNDEFINED } from "../graph/edges.js";
import type { CallNode, Expression, Part } from "../graph/model.js";
import type { Check } from "./check.js";
import { standardResultOf } from "./contracts/standard.js";
import { shapesOfData, type Shape, type Shapes } from "./shapes.js";
import { inputNamed, standardEntryOf } from "./standard-tools.js";

/** `span` is the place of whatever has none of its own. */
export function shapesOfCall(check: Check, shapes: Shapes, call: CallNode, span: Span): Shape[] {
  const described =
    check.contracts &&
    (check.contracts.resultOf(shapes.graph, call, shapes)?.type ??
      standardResultOf(check, shapes, call));
  if (described) {
    return [...shapesOfData(described), ...(call.onError ? shapes.of(call.onError) : [])];
  }

  const listOf = (value: Expression): Shape => ({ kind: "list", items: [{ value, span }] });
  const field = (name: string, value: Expression): Part => {
    return { mode: "set", path: [name], value, span };
  };
  const text: Expression = { kind: "template", texts: [""], placeholders: [], span };
  const listsGiven = (): Shape[] => {
    const given = shapes.of(inputNamed(call, "in"));
    const areLists = given.every(({ kind }) => ["list", "inputList", "data"].includes(kind));
    return areLists && given.length > 0 ? given : [listOf(UNDEFINED)];
  };

  switch (standardEntryOf(check, call)?.result ?? "unknown") {
    case "number":
    case "bigint":
    case "text":
    case "boolean":
      return [{ kind: "scalar" }];
    case "list":
      return [listOf(UNDEFINED)];
    case "list of text":
      return [listOf(text)];
    case "list of entries":
      return [listOf({ kind: "object", parts: [field("key", text), field("value", UNDEFINED)] })];
    case "the list given":
      return listsGiven();
    case "an element of it":
      return listsGiven().flatMap((list) => shapes.step(list, 0));
    case "object":
      return [{ kind: "object", parts: [{ mode: "spread", path: [], value: UNDEFINED, span }] }];
    case "unknown":
      return [{ kind: "unknown" }];
  }
}
