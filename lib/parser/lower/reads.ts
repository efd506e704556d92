// Reading from handles: paths and pipes.
import { reference, UNDEFINED } from "../../graph/edges.js";
import type { Expression, Part } from "../../graph/model.js";
import { project } from "../../graph/parts.js";
import type { Span } from "../../base/source.js";
import type * as Syntax from "../syntax.js";
import { FRAGMENT } from "./builder.js";
import { inlineDefine } from "./defines.js";
import type { CallableHandle, Handle } from "./handles.js";
import { addLoop } from "./loops.js";
import { addValue, refuse, type ExpressionSite, type Site } from "./site.js";
import { addCall } from "./tools.js";

/** The extra layer that a pipe puts over its handle's wires. */
export interface PipeInput {
  site: Site;
  part: Part;
}

export function lowerPath(
  site: Site,
  syntax: Syntax.Path,
  missingIsUndefined: boolean,
): Expression {
  const { handle, steps } = site.handles.resolve(syntax);
  const { span } = syntax;
  const keys = steps.map((step) => step.key);
  const base =
    handle.kind === "constants" && keys.length > 0
      ? readConstant(site, String(keys.shift()), span)
      : readHandle(site, handle, span);

  const lenient = missingIsUndefined || steps.some((step) => step.safe);
  const forgiving = steps[0]?.safe;
  const path = project({
    kind: "path",
    base,
    keys,
    span,
    ...(lenient && { lenient }),
    ...(forgiving && { forgiving }),
  });
  if (path.base.kind === "object") site.builder.grow(path.base.parts.length * FRAGMENT);
  return path;
}

/** The whole value of a handle. */
export function readHandle(site: Site, handle: Handle, span: Span): Expression {
  switch (handle.kind) {
    case "alias":
    case "readOnly":
      return reference(handle.node);
    case "output":
      return handle.wires.value;
    case "arguments":
      return { kind: "object", parts: handle.parts };
    case "callable":
      return (handle.instance ??= instantiate(handle));
    case "broken":
      return UNDEFINED;
    case "constants": {
      const { builder } = site;
      builder.constantParts ??= [...builder.program.constants.keys()].map((name): Part => {
        return { mode: "set", path: [name], value: readConstant(site, name, span), span };
      });
      return { kind: "object", parts: builder.constantParts };
    }
  }
}

/** An unknown name is no error here: it may be defined in a file that is merged in later. */
function readConstant({ builder }: Site, name: string, usedAt: Span): Expression {
  const span = builder.program.constants.get(name)?.name.span ?? usedAt;
  const label = `const.${name}`;
  return reference(builder.sharedNode(label, { kind: "constant", name, label, scope: 0, span }));
}

export function lowerPipe(
  site: ExpressionSite,
  syntax: Syntax.Pipe,
  source: Expression,
): Expression {
  const { handle, name, steps } = site.handles.resolve(syntax.handle);
  if (handle.kind === "broken") return UNDEFINED;
  if (handle.kind !== "callable") {
    const message = `Cannot pipe into "${name}": it is not a tool or a define`;
    return refuse(site, message, syntax.handle.span);
  }
  if (steps.some((step) => typeof step.key === "number")) {
    return refuse(site, "A pipe cannot use an index as its field", syntax.handle.span);
  }

  handle.piped = true;
  const { span } = syntax;
  const path = steps.length > 0 ? steps.map((step) => String(step.key)) : ["in"];
  const label = [name, ...path].join(".");
  const value = reference(addValue(site, { role: "argument", label, span, value: source }));
  const part: Part = { mode: "set", path, value, span };
  const forgiving = steps[0]?.safe && { forgiving: true };
  if (!handle.define || !site.builder.program.holdsForce(handle.define)) {
    return {
      kind: "path",
      base: instantiate(handle, { site, part }),
      keys: [],
      span,
      ...forgiving,
    };
  }

  // A `force` runs when its scope does, and a pipe may be in a branch that is not chosen.
  // So this define gets a scope of its own: that of a loop over one element.
  const list: Expression = { kind: "literal", value: [null] };
  const once = { list, variable: name, group: site.group, span };
  const base = addLoop(site, once, (inLoop) => instantiate(handle, { site: inLoop, part }));
  return { kind: "path", base, keys: [0], span, ...forgiving };
}

function instantiate(handle: CallableHandle, pipe?: PipeInput): Expression {
  return handle.define ? inlineDefine(handle, handle.define, pipe) : addCall(handle, pipe);
}
