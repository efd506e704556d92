// A handle of `std.response` runs whenever its scope does, with no `force`.
import type { Span } from "../../base/source.js";
import type { Expression } from "../../graph/model.js";
import { namesResponse } from "../names.js";
import type { CallableHandle } from "./handles.js";
import { readHandle } from "./reads.js";
import { positionOf, refuse, type Site } from "./site.js";

export function isResponse({ declaration, site }: CallableHandle): boolean {
  return namesResponse(declaration.name.text, site.builder.program.callables);
}

export function addResponse(site: Site, handle: CallableHandle): void {
  const { span } = handle.declaration;
  const value: Expression = { kind: "path", base: readHandle(site, handle, span), keys: [], span };
  const position = positionOf(site, span);
  site.builder.addForced(site.scope, { value, detached: false, isResponse: true, position });
}

/** In an expression, the selection would decide whether it runs. */
export function refuseInlineResponse(site: Site, verb: string, span: Span): Expression {
  const hint = "Wire into a handle of it. A wire that gives undefined sets nothing.";
  return refuse(site, `Cannot ${verb} std.response`, span, hint);
}

export function refuseDetachedResponse(site: Site, span: Span): void {
  const hint = 'It runs without one. Put "catch" on the wires that may fail.';
  refuse(site, 'A handle of std.response takes no "force … catch null"', span, hint);
}
