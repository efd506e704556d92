import { reference } from "../../graph/edges.js";
import { describeKeys } from "../../graph/labels.js";
import type { Expression, Gate, Operator, Part } from "../../graph/model.js";
import type * as Syntax from "../syntax.js";
import { lowerAccess } from "./access.js";
import { declareBody } from "./body.js";
import { FRAGMENT } from "./builder.js";
import { lowerCall } from "./calls.js";
import { afterOperands } from "./errors.js";
import { addLoop } from "./loops.js";
import { lowerPath } from "./reads.js";
import { addValue, refuse, type ExpressionSite } from "./site.js";
import { Wires } from "./wires.js";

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
      return lowerPath(site, syntax, site);
    case "access":
      return lowerAccess(site, syntax);
    case "pipe":
    case "call":
      return lowerCall(site, syntax);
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
    case "object":
      return lowerObject(site, syntax);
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

/** Each entry gets a node, as a wire in a scope block does, so that it is read by itself. */
function lowerObject(site: ExpressionSite, { entries }: Syntax.ObjectLiteral): Expression {
  const { builder } = site;
  const parts = [...new Map(entries)].map(([key, syntax]): Part => {
    const { span } = syntax;
    const label = builder.nodes[site.wire]!.label + describeKeys([key]);
    const entry = addValue(site, { role: "argument", label, span });
    const part: Part = { mode: "set", path: [key], value: reference(entry), span };
    builder.addEntry(entry, part, site.wire);
    builder.fill(entry, lowerExpression({ ...site, wire: entry }, syntax));
    return part;
  });
  return { kind: "object", parts };
}

function lowerChain(site: ExpressionSite, syntax: Syntax.Chain): Expression {
  const isLenient = leniencyOf(syntax, site.lenient);
  const operands: Expression[] = [];
  // A plain loop, since one level of nesting can hold seven chains and callbacks cost stack.
  for (let index = 0; index < syntax.operands.length; index++) {
    const isHandler = index > 0 && syntax.operators[0] === "catch";
    const own = isHandler ? afterOperands(site, operands, syntax.operands[index - 1]!.span) : site;
    operands.push(lowerExpression({ ...own, lenient: isLenient(index) }, syntax.operands[index]!));
  }
  return joinOperands(site, syntax, operands);
}

/**
 * Says for each operand of a chain whether missing data is no failure in it. That is so on the
 * left of a `continue` or `break`, but not where a `catch` is waiting for the failure:
 *
 *     row.owner.id ?? continue              # a row without an owner is dropped
 *     (row.owner.id catch 0) ?? continue    # such a row gives 0
 */
function leniencyOf(
  { operators, operands }: Syntax.Chain,
  inherited: boolean,
): (index: number) => boolean {
  if (operators[0] === "catch") return (index) => inherited && index === operators.length;
  // Only a gate can have one of these for an operand.
  const control = operands.findLastIndex(({ kind }) => kind === "continue" || kind === "break");
  return (index) => inherited || index < control;
}

function joinOperands(
  { builder }: ExpressionSite,
  { operators, operands: written, span }: Syntax.Chain,
  operands: Expression[],
): Expression {
  const operator = operators[0]!;
  if (operator === "catch") {
    const branches = written.slice(1).map(({ span }) => builder.addBranch("catch", span));
    return { kind: "catch", operands, branches };
  }
  if (operator === "||" || operator === "??") {
    const branches = written.map(({ span }, index) => {
      return builder.addBranch(index === 0 ? "primary" : "fallback", span);
    });
    return { kind: "gate", operators: operators as Gate["operators"], operands, branches };
  }
  if (operator === "and" || operator === "or") return { kind: "logical", operator, operands };
  return { kind: "operation", operators: operators as Operator[], operands, span };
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

function lowerLoop(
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
