// `error`, which is the failure on the right of `catch` and in `on error`.
import type { Span } from "../../base/source.js";
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId } from "../../graph/model.js";
import type * as Syntax from "../syntax.js";
import { walk } from "../walk.js";
import { lowerExpression } from "./expression.js";
import { addValue, type ExpressionSite, type Site } from "./site.js";

const ERROR = "error";

/** The site of a handler. `failed` gives the node whose failure it is, if the handler asks. */
export function withError<S extends Site>(site: S, span: Span, failed: () => NodeId): S {
  if (isOwnHandle(site)) return site;
  const handles = site.handles.inner();
  handles.declare({ text: ERROR, span }, { kind: "error", failed });
  return { ...site, handles };
}

/** An author's own handle of that name wins. */
function isOwnHandle({ handles }: Site): boolean {
  const handle = handles.lookUp(ERROR);
  return handle !== undefined && handle.kind !== "error";
}

/** The site of the next handler of a `catch`. If that reads `error`, the last operand gets a node. */
export function afterOperands(
  site: ExpressionSite,
  operands: Expression[],
  span: Span,
): ExpressionSite {
  const index = operands.length - 1;
  let node: NodeId | undefined;
  return withError(site, span, () => {
    node ??= addValue(site, { role: "argument", label: ERROR, span, value: operands[index]! });
    operands[index] = reference(node);
    return node;
  });
}

/** An `on error` that reads `error` differs from call to call, so each gets a copy of it. */
export function readsError(site: Site, handler: Syntax.Expression): boolean {
  if (isOwnHandle(site)) return false;
  return [...walk(handler)].some((node) => node.kind === "path" && node.head?.text === ERROR);
}

/** The call's result, or else what a copy of the tool block's `on error` makes of its failure. */
export function recoverWith(
  { site: declared, value: handler, span }: OwnHandler,
  call: NodeId,
  { scope, group }: Pick<Site, "scope" | "group">,
): Expression {
  const site = withError({ ...declared, scope, group }, span, () => call);
  const wire = addValue(site, { role: "argument", label: "on error", span });
  const operands = [reference(call), reference(wire)];
  const value: Expression = { kind: "catch", onError: true, operands, branches: [] };
  site.builder.later(() => {
    site.builder.fill(wire, lowerExpression({ ...site, wire, lenient: false }, handler));
  });
  const { label, span: calledAt } = site.builder.nodes[call]!;
  return reference(addValue(site, { role: "argument", label, span: calledAt, value }));
}

export interface OwnHandler {
  site: Site;
  value: Syntax.Expression;
  span: Span;
}
