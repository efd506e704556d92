import { callBehind } from "../../graph/edges.js";
import { lowerExpression } from "./expression.js";
import { readHandle } from "./reads.js";
import { addValue, refuse, type Site } from "./site.js";
import type * as Syntax from "../syntax.js";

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
