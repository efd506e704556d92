// Drawing needs the parser for a stored document and the tools for its writes. lib/graph knows neither.
import type { ToolMap } from "./base/tool-types.js";
import { printGraphs, type PrintOptions } from "./graph/dot/index.js";
import type { BridgeDocument } from "./graph/model.js";
import { inCurrentFormat } from "./parser/index.js";
import { ToolName, traitsOf } from "./scheduler/index.js";

export interface DotOptions extends PrintOptions {
  /** Their metadata tells which calls write. None is called. */
  tools?: ToolMap;
}

/** The graph of a bridge in Graphviz's DOT language. */
export function toDot(document: BridgeDocument, options: DotOptions = {}): string {
  return printGraphs(inCurrentFormat(document), options, (fn) => {
    return traitsOf(new ToolName(fn).findIn(options.tools));
  });
}
