import { checkDocument, graphOf } from "../document.js";
import type { BridgeDocument } from "../model.js";
import { draw } from "./draw.js";
import { printDot } from "./print.js";

export interface DotOptions {
  /** `Type.field`. Without it, every operation is drawn. */
  operation?: string;
  /** Dotted output paths. What they do not need is greyed out. */
  requestedFields?: readonly string[];
}

/** The graph of a bridge in Graphviz's DOT language. */
export function toDot(document: BridgeDocument, options: DotOptions = {}): string {
  const { operation, requestedFields = [] } = options;
  const graphs =
    operation === undefined
      ? Object.values(checkDocument(document).operations)
      : [graphOf(document, operation)];
  return printDot(graphs.map((graph) => draw(document, graph, requestedFields)));
}
