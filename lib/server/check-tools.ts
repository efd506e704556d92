import { locate, renderExcerpt } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import type { ToolMap } from "../base/tool-types.js";
import type { BridgeDocument } from "../graph/model.js";
import { ToolName } from "../scheduler/index.js";

/** Refuses a document that calls a tool which does not exist, and shows the first use of each. */
export function checkTools(document: BridgeDocument, tools: ToolMap): void {
  const problems = new Map<string, string>();
  for (const node of Object.values(document.operations).flatMap(({ nodes }) => nodes)) {
    if (node.kind !== "call" || problems.has(node.fn)) continue;
    if (new ToolName(node.fn).findIn(tools)) continue;
    const source = document.sources[node.span.source]!;
    const hint =
      didYouMean(node.fn, Object.keys(tools)) ?? "Export it from the module that --tools names.";
    const excerpt = renderExcerpt(source, locate(source, node.span));
    problems.set(node.fn, `No tool found for "${node.fn}". ${hint}\n${excerpt}`);
  }
  if (problems.size > 0) throw new Error([...problems.values()].join("\n\n"));
}
