import { reference } from "../../graph/edges.js";
import type { Expression, Gate, NodeId, Operator, Part } from "../../graph/model.js";
import { MAX_NESTING } from "../../limits.js";
import { nestedTooDeeply } from "../problems.js";
import type * as Syntax from "../syntax.js";
import { declareBody } from "./body.js";
import { FRAGMENT } from "./builder.js";
import { lowerPath, lowerPipe } from "./reads.js";
import { addValue, refuse, type Site } from "./site.js";
import { Wires } from "./wires.js";

export interface ExpressionSite extends Site {
  /** The wire or alias that the expression is part of. */
  wire: NodeId;
  /** On the left of `?? continue` and its like, where missing data is no failure. */
  lenient: boolean;
}

export function lowerExpression(site: ExpressionSite, syntax: Syntax.Expression): Expression {
  const lower = (inner: Syntax.Expression): Expression => lowerExpression(site, inner);
  const { builder } = site;
  const { span } = syntax;
  builder.grow(FRAGMENT);

  switch (syntax.kind) {
    case "literal":
      return { kind: "literal", value: syntax.value };
    case "parenthesized":
      return lower(syntax.inner);
    case "path":
      return lowerPath(site, syntax, site.lenient);
    case "pipe":
      return lowerPipe(site, syntax, lower(syntax.source));
    case "loop":
      return lowerLoop(site, syntax);
    case "chain":
      return lowerChain(site, syntax);
    case "continue":
    case "break":
      return lowerLoopControl(site, syntax);
    case "throw":
    case "panic":
      return { kind: syntax.kind, message: lower(syntax.message), span };
    case "unary":
      return { kind: "unary", operator: syntax.operator, operand: lower(syntax.operand) };
    case "list":
      return { kind: "list", items: syntax.items.map(lower) };
    case "object": {
      const parts = [...new Map(syntax.entries)].map(([key, value]): Part => {
        return { mode: "set", path: [key], value: lower(value), span };
      });
      return { kind: "object", parts };
    }
    case "template": {
      const placeholders = syntax.placeholders.map(({ value, reserved }) => {
        return { value: lower(value), reserved };
      });
      return { kind: "template", texts: syntax.texts, placeholders, span };
    }
    case "conditional": {
      const { test, whenTrue, whenFalse } = syntax;
      return {
        kind: "conditional",
        operands: [test, whenTrue, whenFalse].map(lower),
        branches: [
          builder.addBranch("then", whenTrue.span),
          builder.addBranch("else", whenFalse.span),
        ],
      };
    }
  }
}

function lowerChain(
  site: ExpressionSite,
  { operators, operands: written }: Syntax.Chain,
): Expression {
  const { builder } = site;
  const operator = operators[0]!;
  const lowerOperands = (isLenient: (index: number) => boolean): Expression[] =>
    written.map((operand, index) =>
      lowerExpression({ ...site, lenient: isLenient(index) }, operand),
    );

  if (operator === "catch") {
    const operands = lowerOperands((index) => site.lenient && index === operators.length);
    const branches = written.slice(1).map(({ span }) => builder.addBranch("catch", span));
    return { kind: "catch", operands, branches };
  }
  if (operator === "||" || operator === "??") {
    const control = written.findLastIndex(({ kind }) => kind === "continue" || kind === "break");
    const operands = lowerOperands((index) => site.lenient || index < control);
    const branches = written.map(({ span }, index) => {
      return builder.addBranch(index === 0 ? "primary" : "fallback", span);
    });
    return { kind: "gate", operators: operators as Gate["operators"], operands, branches };
  }
  const operands = lowerOperands(() => site.lenient);
  if (operator === "and" || operator === "or") return { kind: "logical", operator, operands };
  return { kind: "operation", operators: operators as Operator[], operands };
}

function lowerLoopControl(site: ExpressionSite, syntax: Syntax.LoopControl): Expression {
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

function lowerLoop(site: ExpressionSite, { source, variable, body }: Syntax.Loop): Expression {
  const { builder } = site;
  const { span } = source;
  const depth = builder.scopes[site.scope]!.depth + 1;
  if (depth > MAX_NESTING) throw nestedTooDeeply(span);

  const list = lowerExpression(site, source);
  const label = `${builder.nodes[site.wire]!.label}[]`;
  const scope = builder.addScope(depth, site.wire);
  const group = builder.addGroup({
    kind: "loop",
    label: `each ${variable.text}`,
    parent: site.group,
  });
  const element = builder.addNode({
    kind: "element",
    list,
    label: variable.text,
    scope,
    group,
    span,
  });

  // The variable has a scope of its own, so that the body may shadow it.
  const around = site.handles.inner();
  around.declare(variable, { kind: "readOnly", node: element });
  const wires = new Wires(label, "output", scope);
  const inner: Site = {
    builder,
    block: site.block,
    handles: around.inner(),
    scope,
    group,
    target: { wires, path: [] },
    loops: site.loops + 1,
  };
  declareBody(inner, body.statements)();
  builder.scopes[scope]!.result = addValue(inner, {
    role: "result",
    label,
    span,
    value: wires.value,
  });

  const emptyBranch = builder.addBranch("empty-loop", span);
  const place = { label, scope: site.scope, group: site.group, span };
  return reference(builder.addNode({ kind: "loop", element, body: scope, emptyBranch, ...place }));
}
