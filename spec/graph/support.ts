import { parseBridge } from "../../lib/parser/index.js";

/** A document with one bridge, Query.q, whose input is `i` and whose output is `o`. */
export function documentOf(body, blocks = "") {
  const text = `bridge Query.q {\nwith input as i\nwith output as o\n${body}\n}\n${blocks}`;
  return parseBridge(text, { filename: "q.bridge" });
}

export function graphOfBody(body, blocks = "") {
  return documentOf(body, blocks).operations["Query.q"];
}

/** The labels of the calls in a graph's order. */
export function callsOf({ order, nodes }) {
  return order.filter((id) => nodes[id].kind === "call").map((id) => nodes[id].label);
}
