import { MAX_NESTING } from "../../base/limits.js";
import { UNDEFINED } from "../../graph/edges.js";
import type { Expression, Position } from "../../graph/model.js";
import { circularDependency, nestedTooDeeply } from "../problems.js";
import type { DefineBlock } from "../syntax.js";
import { declareBody } from "./body.js";
import { FRAGMENT } from "./builder.js";
import { Handles, type CallableHandle } from "./handles.js";
import { mergeLayers } from "./layers.js";
import { cacheName, positionOf, type Invocation, type Site } from "./site.js";
import { Wires } from "./wires.js";

/** Copies a define's body into the graph, for a handle or for one pipe or call, and gives its output. */
export function inlineDefine(
  handle: CallableHandle,
  define: DefineBlock,
  invocation?: Invocation,
): Expression {
  const { builder, scope, group: parent } = invocation?.site ?? handle.site;
  const { program } = builder;
  const { span } = handle.declaration.name;
  const { defines, servesToolBlock } = handle.site.block;

  if (defines.includes(define)) {
    const names = [...defines.slice(defines.indexOf(define)), define].map(({ name }) => name.text);
    const hint = "A define is inlined where it is used, so it cannot use itself.";
    program.problems.report(circularDependency(names, span, hint));
    return UNDEFINED;
  }
  if (defines.length >= MAX_NESTING) throw nestedTooDeeply(span);
  program.lowered.add(define);

  const { label } = handle.wires;
  const name = define.name.text;
  const parts = mergeLayers([handle.wires.parts, invocation?.parts ?? []]);
  builder.grow(parts.length * FRAGMENT);

  const wires = new Wires(label, "output", scope);
  const site: Site = {
    builder,
    scope,
    handles: new Handles(program.problems),
    group: builder.addGroup({
      kind: "define",
      label: label === name ? name : `${name} as ${label}`,
      parent,
      ...(invocation && { isInline: true }),
    }),
    block: {
      kind: "define",
      wires,
      arguments: parts,
      defines: [...defines, define],
      position: () => positionOfUse(handle, invocation),
      cachePrefix: cacheName(handle.site, span),
      servesToolBlock,
    },
    target: { wires, path: [] },
    loops: 0,
  };
  builder.later(declareBody(site, define.body.statements));
  return wires.value;
}

/** A define's forced handles take their turn where it is called, or else forced, or else declared. */
function positionOfUse(handle: CallableHandle, invocation: Invocation | undefined): Position {
  if (invocation) return positionOf(invocation.site, invocation.span);
  const { span } = handle.declaration;
  return positionOf(handle.site, { ...span, start: handle.forcedAt ?? span.start });
}
