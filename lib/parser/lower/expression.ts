import { reference } from "../../graph/edges.js";
import { describeKeys } from "../../graph/labels.js";
import type { Expression, Gate, Operator, Part } from "../../graph/model.js";
import type * as Syntax from "../syntax.js";
import { lowerAccess } from "./access.js";
import { FRAGMENT } from "./builder.js";
import { lowerCall } from "./calls.js";
import { afterOperands } from "./errors.js";
import { lowerLoop, lowerLoopControl } from "./loops.js";
import { lowerPath } from "./reads.js";
import { addValue, type ExpressionSite } from "./site.js";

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

function lowerObject(site: ExpressionSite, { entries }: Syntax.ObjectLiteral): Expression {
  const parts = [...new Map(entries)].map(([key, value]) => lowerEntry(site, "set", [key], value));
  return { kind: "object", parts };
}

/** An entry gets a node, as a wire in a scope block does, so that it is read by itself. */
export function lowerEntry(
  site: ExpressionSite,
  mode: Part["mode"],
  path: string[],
  syntax: Syntax.Expression,
): Part {
  const { builder } = site;
  const { span } = syntax;
  const label = builder.nodes[site.wire]!.label + describeKeys(path);
  const entry = addValue(site, { role: "argument", label, span });
  const part: Part = { mode, path, value: reference(entry), span };
  builder.addEntry(entry, part, site.wire);
  builder.fill(entry, lowerExpression({ ...site, wire: entry }, syntax));
  return part;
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
