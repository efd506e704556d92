import type { Span } from "../../base/source.js";
import type { ToolMap } from "../../base/tool-types.js";
import type { ToolTrace } from "../../base/trace-types.js";
import { draw } from "../../graph/dot/draw.js";
import type { Box } from "../../graph/dot/drawing.js";
import type { BridgeDocument, Graph, NodeId } from "../../graph/model.js";
import { toDot } from "../../to-dot.js";
import { renderSvg } from "../svg.js";
import { placeOfSpan } from "./places.js";
import type { Picture } from "./protocol.js";

interface PictureOptions {
  requestedFields: readonly string[];
  traces?: readonly ToolTrace[];
  tools?: ToolMap;
  /** A node's value in the run, as JSON, where it is known. */
  valueAt?: (node: NodeId) => string | undefined;
}

/** The graph as SVG, and what the page shows when one of its boxes is clicked. */
export async function pictureOf(
  document: BridgeDocument,
  graph: Graph,
  { requestedFields, traces, tools, valueAt }: PictureOptions,
): Promise<Picture> {
  const { operation } = graph;
  const nodes = draw(document, graph, requestedFields).boxes.map((box) => ({
    id: box.id,
    kind: box.kind,
    title: box.title,
    place: placeOfSpan(document.sources, spanOf(box, graph)),
    wires: box.rows.map(({ name, text }) => (name ? `${name} <- ${text}` : text)),
    value: box.node === undefined ? undefined : valueAt?.(box.node),
  }));
  const svg = await renderSvg(toDot(document, { operation, requestedFields, traces, tools }));
  return { operation, svg, nodes };
}

/** The output of a define has no node of its own, so its first wire stands for it. */
function spanOf(box: Box, { nodes, span }: Graph): Span {
  if (box.node !== undefined) return nodes[box.node]!.span;
  const firstWire = nodes.find((node) => {
    return node.kind === "value" && node.role === "output" && node.group === box.group;
  });
  return firstWire?.span ?? span;
}
