import type { Span } from "../../base/source.js";
import { UNDEFINED } from "../../graph/edges.js";
import type { Expression, NodeId, Part, Position, ValueNode } from "../../graph/model.js";
import type { DefineBlock, Expression as WrittenExpression } from "../syntax.js";
import type { GraphBuilder } from "./builder.js";
import type { Handles } from "./handles.js";
import type { LayerPart, Wires } from "./wires.js";

/** Where in the graph a piece of syntax is being lowered. */
export interface Site {
  builder: GraphBuilder;
  handles: Handles;
  scope: number;
  group?: number;
  block: BlockInstance;
  /** Where `.path` wires and spreads go. */
  target: { wires: Wires; path: string[] };
  /** How many loops are written around it. `continue` cannot leave a define. */
  loops: number;
}

export interface ExpressionSite extends Site {
  /** The wire or alias that the expression is part of. */
  wire: NodeId;
  /** On the left of `?? continue` and its like, where missing data is no failure. */
  lenient: boolean;
}

/** One copy of a block's body in the graph. */
interface BlockInstance {
  kind: "bridge" | "define" | "tool";
  /** The wires to its output or, in a tool block, to its input. */
  wires: Wires;
  /** A define's input. */
  arguments?: Part[];
  /** The defines that are being inlined here, outermost first. */
  defines: DefineBlock[];
  /** Where the bridge uses it. A function, since a later `force` of its handle may settle that. */
  position?: () => Position;
  /** Keeps apart the `memoize` caches of two handles of one define. */
  cachePrefix: string;
  /** Its calls are made on behalf of a tool block, and so once per request. */
  servesToolBlock: boolean;
  /** A tool block's `on error`. */
  onError?: NodeId | OwnHandler;
}

/** Adds a value node. Without `value`, it is to be filled in once all handles are declared. */
export function addValue(
  { builder, scope, group }: Site,
  node: Pick<ValueNode, "role" | "label" | "span"> & { value?: Expression },
): NodeId {
  return builder.addNode({ kind: "value", value: UNDEFINED, ...node, scope, group });
}

/** Reports a misuse, and gives an expression to carry on with. */
export function refuse(site: Site, message: string, span: Span, hint?: string): Expression {
  site.builder.program.problems.report({ code: "misuse", message, hint, span });
  return UNDEFINED;
}

/** Names a place in the source, for one copy of the block that it is in. */
export function cacheName(site: Site, span: Span): string {
  return `${site.block.cachePrefix}${span.source}:${span.start}/`;
}

/** A tool block, lowered into the graph's outermost scope. */
export interface ToolLayer {
  block: BlockInstance;
  handles: Handles;
}

/** The extra layer that a pipe or a call puts over its handle's wires. */
export interface Invocation {
  site: Site;
  parts: LayerPart[];
  /** Where its source goes, if it has one. */
  pipedInto: string[] | undefined;
  span: Span;
}

export interface OwnHandler {
  site: Site;
  value: WrittenExpression;
  span: Span;
}

export function positionOf({ block }: Site, { start }: Span): Position {
  return [...(block.position?.() ?? []), start];
}
