import { MAX_NESTING } from "../../base/limits.js";
import type { Span } from "../../base/source.js";
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId } from "../../graph/model.js";
import { nestedTooDeeply } from "../problems.js";
import type * as Syntax from "../syntax.js";
import { declareBody } from "./body.js";
import { lowerExpression } from "./expression.js";
import { addValue, positionOf, refuse, type ExpressionSite, type Site } from "./site.js";
import { Wires } from "./wires.js";

interface LoopHead {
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

export function lowerLoopControl(site: ExpressionSite, syntax: Syntax.LoopControl): Expression {
  const { kind, levels, span } = syntax;
  if (site.loops === 0) return refuse(site, `"${kind}" can only be used inside a loop`, span);
  if (levels > site.loops) {
    const message = `"${kind} ${levels}" needs ${levels} loops around it, but has ${site.loops}`;
    return refuse(site, message, span);
  }
  const depth = site.builder.scopes[site.scope]!.depth - levels + 1;
  site.builder.markGuard(site.wire, depth);
  return { kind, depth };
}

export function lowerLoop(
  site: ExpressionSite,
  { source, variable, index, body }: Syntax.Loop,
): Expression {
  const list = lowerExpression(site, source);
  const group = { kind: "loop", label: `each ${variable.text}`, parent: site.group } as const;
  const loop = {
    list,
    variable: variable.text,
    group: site.builder.addGroup(group),
    span: source.span,
  };

  return addLoop(site, loop, (inLoop, element, label) => {
    // The variable has a scope of its own, so that the body may shadow it.
    const around = site.handles.inner();
    around.declare(variable, { kind: "readOnly", node: element });
    if (index) {
      const { scope, group } = inLoop;
      const node = site.builder.addNode({
        kind: "index",
        label: index.text,
        scope,
        group,
        span: index.span,
      });
      around.declare(index, { kind: "readOnly", node });
    }
    const wires = new Wires(label, "output", inLoop.scope);
    const target = { wires, path: [] };
    declareBody(
      { ...inLoop, handles: around.inner(), target, loops: site.loops + 1 },
      body.statements,
    )();
    return wires.value;
  });
}
