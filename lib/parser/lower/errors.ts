// `error`, which is the failure on the right of `catch` and in `on error`.
import type { Span } from "../../base/source.js";
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId } from "../../graph/model.js";
import { handleNames, possibleHandles } from "../names.js";
import type * as Syntax from "../syntax.js";
import { childrenOf, type SyntaxNode } from "../walk.js";
import { lowerExpression } from "./expression.js";
import { addValue, type ExpressionSite, type OwnHandler, type Site } from "./site.js";

const ERROR = "error";

/** The site of a handler. `failed` gives the node whose failure it is, if the handler asks. */
function withError<S extends Site>(site: S, span: Span, failed: () => NodeId): S {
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
  return !isOwnHandle(site) && mentionsError(handler, (name) => !!site.handles.lookUp(name));
}

/** Whether a path starts with `error`, and no handle, loop variable or inner `catch` accounts for it. */
function mentionsError(node: SyntaxNode, isDeclared: (name: string) => boolean): boolean {
  if (node.kind === "path") {
    return node.head?.text === ERROR && !possibleHandles(node).some(({ name }) => isDeclared(name));
  }
  if (node.kind === "chain" && node.operators[0] === "catch") {
    return mentionsError(node.operands[0]!, isDeclared);
  }
  if (node.kind !== "loop" && node.kind !== "scope") {
    return childrenOf(node).some((child) => mentionsError(child, isDeclared));
  }

  const { statements } = node.body;
  const names = new Set(statements.flatMap(namesDeclaredBy));
  if (node.kind === "loop") names.add(node.variable.text);
  if (node.kind === "loop" && node.index) names.add(node.index.text);
  const isDeclaredInside = (name: string): boolean => names.has(name) || isDeclared(name);
  return (
    mentionsError(node.kind === "loop" ? node.source : node.target, isDeclared) ||
    statements.some((statement) => mentionsError(statement, isDeclaredInside))
  );
}

function namesDeclaredBy(statement: Syntax.Statement): string[] {
  if (statement.kind === "with") return handleNames(statement);
  return statement.kind === "alias" ? [statement.name.text] : [];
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
