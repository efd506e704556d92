// What runs though no output reads it: a `force`, a handle of `std.response` and an `undo`.
import type { Span } from "../../base/source.js";
import { callBehind } from "../../graph/lowered.js";
import type { Expression, Forced } from "../../graph/model.js";
import { namesResponse } from "../names.js";
import type * as Syntax from "../syntax.js";
import { lowerExpression } from "./expression.js";
import type { CallableHandle, Handle } from "./handles.js";
import { readHandle } from "./reads.js";
import { addValue, positionOf, refuse, type Site } from "./site.js";

export function lowerForce(site: Site, { handle: path, detached }: Syntax.Force): void {
  const { span } = path;
  const { handle, steps } = site.handles.resolve(path);
  if (handle.kind === "broken") return;
  if ((handle.kind !== "callable" && handle.kind !== "alias") || steps.length > 0) {
    refuse(site, "Only a whole tool, define or alias can be forced", span);
    return;
  }
  if (handle.kind === "callable" && isResponse(handle)) {
    // It runs anyway, and must not become a check.
    const hint = 'It runs without one. Put "catch" on the wires that may fail.';
    if (detached) {
      refuse(site, 'A handle of std.response takes no "force … catch null"', span, hint);
    }
    return;
  }
  addForced(site, handle, span, { detached });
  if (handle.kind === "callable" && handle.site.block === site.block) {
    handle.forcedAt ??= span.start;
  }
}

export function isResponse({ declaration, site }: CallableHandle): boolean {
  return namesResponse(declaration.name.text, site.builder.program.callables);
}

/** It runs whenever its scope does, with no `force`. */
export function addResponse(site: Site, handle: CallableHandle): void {
  addForced(site, handle, handle.declaration.span, { detached: false, isResponse: true });
}

function addForced(
  site: Site,
  handle: Handle,
  span: Span,
  manner: Pick<Forced, "detached" | "isResponse">,
): void {
  const value: Expression = { kind: "path", base: readHandle(site, handle, span), keys: [], span };
  site.builder.addForced(site.scope, { value, ...manner, position: positionOf(site, span) });
}

export function lowerUndo(site: Site, { handle: path, value, span }: Syntax.Undo): void {
  const { builder, scope } = site;
  const { handle, name, steps } = site.handles.resolve(path);
  const wire = addValue(site, { role: "argument", label: `undo ${name}`, span });
  builder.undoWires.add(wire);
  // By the time that it runs, there is no element left to drop.
  builder.fill(wire, lowerExpression({ ...site, wire, lenient: false, loops: 0 }, value));
  if (handle.kind === "broken") return;

  const complain = (reason: string, hint?: string): void => {
    refuse(site, `Cannot undo "${name}": ${reason}`, path.span, hint);
  };
  if (site.block.servesToolBlock) return complain("what a tool block calls for itself is no write");
  if (handle.kind === "callable" && handle.define) {
    return complain("it is a define", "Put an undo for each of its writes inside the define.");
  }
  if ((handle.kind !== "callable" && handle.kind !== "alias") || steps.length > 0) {
    return complain("only a whole tool handle, or an alias of a call, can be undone");
  }

  const undone = readHandle(site, handle, path.span);
  // An alias may be written further down, and is not filled in yet.
  builder.later(() => {
    const call = callBehind(builder, undone);
    if (call === undefined) return complain("it is not the result of one call");
    if (builder.nodes[call]!.scope !== scope) {
      return complain("it is declared outside this loop", "Move the undo to its declaration.");
    }
    const undos = (builder.scopes[scope]!.undos ??= []);
    if (undos.some((undo) => undo.call === call)) return complain("its call has an undo already");
    undos.push({ call, wire });
  });
}
