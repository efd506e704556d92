import type { ToolTrace } from "../../base/trace-types.js";
import { graphOf } from "../document.js";
import type { BridgeDocument } from "../model.js";
import type { TraitsOf } from "../passes/traits.js";
import { findActivities, withActivities } from "./activity.js";
import { draw } from "./draw.js";
import { printDot } from "./print.js";
import { findDrawnWrites } from "./writes.js";

export interface PrintOptions {
  /** `Type.field`. Without it, every operation is drawn. */
  operation?: string;
  /** Dotted output paths. What they do not need is greyed out. */
  requestedFields?: readonly string[];
  /** The traces of a run. Each call shows how it fared, and those without a trace are greyed out. */
  traces?: readonly ToolTrace[];
}

/** For a document in the current format. */
export function printGraphs(
  document: BridgeDocument,
  options: PrintOptions,
  traitsOf: TraitsOf,
): string {
  const { operation, requestedFields = [], traces } = options;
  const graphs =
    operation === undefined ? Object.values(document.operations) : [graphOf(document, operation)];
  const drawings = graphs.map((graph) => {
    return draw(document, graph, requestedFields, findDrawnWrites(document, graph, traitsOf));
  });
  if (traces === undefined) return printDot(drawings);

  if (!Array.isArray(traces)) throw new TypeError("traces must be the list that a run gives");
  const activities = findActivities(document, traces);
  return printDot(drawings.map((drawing) => withActivities(drawing, activities)));
}
