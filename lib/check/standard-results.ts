// The shapes of what the standard tools give.
import { UNDEFINED } from "../graph/edges.js";
import type { CallNode, Expression, Part } from "../graph/model.js";
import { walk } from "../parser/walk.js";
import type { Span } from "../base/source.js";
import type { ToolFn } from "../base/tool-types.js";
import { std } from "../std/index.js";
import type { StdResult } from "./std-catalog.js";
import type { Check } from "./check.js";
import type { Shape, Shapes } from "./shapes.js";
import { inputNamed, standardEntryOf } from "./standard-tools.js";

/**
 * Where one of these is used through a `with`, the checker assumes no more than this of its result.
 * Knowing more would find errors in files that have always passed.
 */
const LONG_STANDING = new Map<ToolFn | undefined, StdResult>([
  [std.arr.filter, "list"],
  [std.arr.toArray, "list"],
  [std.arr.find, "unknown"],
  [std.arr.first, "unknown"],
  [std.str.toUpperCase, "unknown"],
  [std.str.toLowerCase, "unknown"],
  [std.str.trim, "unknown"],
  [std.str.length, "unknown"],
  [std.audit, "unknown"],
]);

/** The places of all calls, and of the pipes that have no `with`. */
const directUses = new WeakMap<Check, Set<Span>>();

function isDirectUse(check: Check, { span }: CallNode): boolean {
  if (!directUses.has(check)) {
    const spans = new Set<Span>();
    for (const [block, { standardTools }] of check.bindings) {
      for (const node of walk(block)) {
        const isDirectPipe = node.kind === "pipe" && standardTools.has(node.handle);
        if (isDirectPipe || node.kind === "call") spans.add(node.span);
      }
    }
    directUses.set(check, spans);
  }
  return directUses.get(check)!.has(span);
}

function resultOf(check: Check, call: CallNode): StdResult {
  const settled = LONG_STANDING.get(check.findTool(call.fn));
  if (settled && !isDirectUse(check, call)) return settled;
  return standardEntryOf(check, call)?.result ?? settled ?? "unknown";
}

/** `span` is the place of whatever has none of its own. */
export function shapesOfCall(check: Check, shapes: Shapes, call: CallNode, span: Span): Shape[] {
  const listOf = (value: Expression): Shape => ({ kind: "list", items: [{ value, span }] });
  const field = (name: string, value: Expression): Part => {
    return { mode: "set", path: [name], value, span };
  };
  const text: Expression = { kind: "template", texts: [""], placeholders: [], span };
  const listsGiven = (): Shape[] => {
    const given = shapes.of(inputNamed(call, "in"));
    const areLists = given.every(({ kind }) => kind === "list" || kind === "inputList");
    return areLists && given.length > 0 ? given : [listOf(UNDEFINED)];
  };

  switch (resultOf(check, call)) {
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
