// Reading from handles: paths.
import type { Span } from "../../base/source.js";
import { reference, UNDEFINED } from "../../graph/edges.js";
import type { Expression, Key, Part, Path } from "../../graph/model.js";
import { project } from "../../graph/parts.js";
import type * as Syntax from "../syntax.js";
import { FRAGMENT } from "./builder.js";
import { instantiate, resolveCallee } from "./calls.js";
import type { Handle } from "./handles.js";
import type { Site } from "./site.js";

interface PathManner {
  /** Missing data gives undefined. */
  lenient: boolean;
  /** More steps follow, and the first of those has `?.`. */
  forgives?: boolean;
}

export function lowerPath(site: Site, syntax: Syntax.Path, manner: PathManner): Expression {
  const { handle, steps } = resolveCallee(site, syntax);
  const { span } = syntax;
  const keys = steps.map((step) => step.key);
  const base =
    handle.kind === "constants" && keys.length > 0
      ? readConstant(site, String(keys.shift()), span)
      : readHandle(site, handle, span);

  const lenient = manner.lenient || steps.some((step) => step.safe);
  return readSteps(site, base, keys, {
    lenient,
    forgiving: steps[0]?.safe ?? manner.forgives,
    span,
  });
}

export function readSteps(
  site: Site,
  base: Expression,
  keys: Key[],
  { lenient, forgiving, span }: Pick<Path, "lenient" | "forgiving" | "span">,
): Expression {
  const manner = { ...(lenient && { lenient }), ...(forgiving && { forgiving }) };
  const path = project({ kind: "path", base, keys, span, ...manner });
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
    case "error":
      return { kind: "caught", operands: [reference(handle.failed())] };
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
