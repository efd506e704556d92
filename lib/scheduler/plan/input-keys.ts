import type { Expression, ObjectExpression } from "../../graph/model.js";
import { shapeOf } from "../expressions/objects.js";
import type { CallSite } from "./model.js";

/** What `memoize` can know of a call's input before it sees one. */
export function inputKeysOf(input: Expression): Pick<CallSite, "inputKeys" | "varyingKey"> {
  const shape = input.kind === "object" ? shapeOf(input.parts) : undefined;
  if (!shape) return { inputKeys: undefined, varyingKey: undefined };
  const { parts } = input as ObjectExpression;
  const [varying, ...others] = parts.filter(({ value }) => value.kind !== "literal");
  const isAlone = others.length === 0 && varying?.path.length === 1;
  return { inputKeys: [...shape.keys()].sort(), varyingKey: isAlone ? varying.path[0] : undefined };
}
