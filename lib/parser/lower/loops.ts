import { MAX_NESTING } from "../../base/limits.js";
import type { Span } from "../../base/source.js";
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId } from "../../graph/model.js";
import { nestedTooDeeply } from "../problems.js";
import { addValue, positionOf, type ExpressionSite, type Site } from "./site.js";

export interface LoopHead {
  list: Expression;
  variable: string;
  group: number | undefined;
  span: Span;
}

/** Adds a loop with a scope of its own, in which `lowerRow` gives each element's value. */
export function addLoop(
  site: ExpressionSite,
  { list, variable, group, span }: LoopHead,
  lowerRow: (inLoop: Site, element: NodeId, label: string) => Expression,
): Expression {
  const { builder } = site;
  const depth = builder.scopes[site.scope]!.depth + 1;
  if (depth > MAX_NESTING) throw nestedTooDeeply(span);

  const label = `${builder.nodes[site.wire]!.label}[]`;
  const scope = builder.addScope(depth, site.wire);
  const element = builder.addNode({ kind: "element", list, label: variable, scope, group, span });
  const inLoop = { ...site, scope, group };
  const value = lowerRow(inLoop, element, label);
  builder.scopes[scope]!.result = addValue(inLoop, { role: "result", label, span, value });

  const emptyBranch = builder.addBranch("empty-loop", span);
  const outside = { label, scope: site.scope, group: site.group, span };
  const position = positionOf(site, span);
  return reference(
    builder.addNode({ kind: "loop", element, body: scope, emptyBranch, position, ...outside }),
  );
}
