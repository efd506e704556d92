import { hasFields } from "../../base/values.js";
import type {
  Access,
  Call,
  Chain,
  Conditional,
  Expression,
  Loop,
  LoopControl,
} from "../../parser/syntax.js";
import type { Table } from "./layout.js";
import { printBody, printKeywordAndName, printValue } from "./print-file.js";
import { printBracketed, printList, printLiteral, printObject } from "./print-literal.js";
import { spellPath, spellStep } from "./spell.js";
import type { Writer } from "./writer.js";

export function printExpression(out: Writer, expression: Expression): void {
  switch (expression.kind) {
    case "literal":
    case "template":
      return printLiteral(out, expression);
    case "object":
      return printObject(out, expression);
    case "list":
      return printList(out, expression);
    case "path":
      return out.joined(expression.span, spellPath(expression));
    case "access":
      return printAccess(out, expression);
    case "call":
      return printCall(out, expression);
    case "pipe":
      printExpression(out, expression.handle);
      out.token(":");
      return printExpression(out, expression.source);
    case "loop":
      return printLoop(out, expression);
    case "parenthesized":
      return printBracketed(out, "()", () => printExpression(out, expression.inner));
    case "unary":
      out.token(expression.operator);
      if (expression.operator === "not") out.space();
      return printExpression(out, expression.operand);
    case "chain":
      return printChain(out, expression);
    case "conditional":
      return out.group(() => printConditional(out, expression));
    case "throw":
    case "panic":
      out.token(expression.kind);
      out.space();
      return printExpression(out, expression.message);
    case "continue":
    case "break":
      return printLoopControl(out, expression);
  }
}

function printLoopControl(out: Writer, { kind, levels, span }: LoopControl): void {
  out.token(kind);
  if (levels === 1 && out.next.kind !== "number") return;
  out.space();
  out.joined(span, String(levels));
}

function printAccess(out: Writer, { base, steps }: Access): void {
  printExpression(out, base);
  for (const step of steps) {
    if (step.kind === undefined) {
      out.joined(step.span, spellStep(step));
      continue;
    }
    // Without a dot, a last `[]` would start a loop.
    const hasDot = out.next.text === "." || (step.kind === "each" && step === steps.at(-1));
    if (step.safe) out.token("?.");
    else if (hasDot) out.token(".");
    out.token("[");
    if (step.kind === "computed") printExpression(out, step.key);
    out.token("]");
  }
}

/** Its arguments stand on one line, or each on its own. */
function printCall(out: Writer, { handle, source, wires }: Call): void {
  printExpression(out, handle);
  if (!source && wires.length === 0) return printBracketed(out, "()");
  if (source && wires.length === 0 && ["object", "list", "loop"].includes(source.kind)) {
    // It has brackets of its own to break in.
    out.token("(");
    printExpression(out, source);
    return out.token(")");
  }
  printBracketed(out, "()", () => {
    out.breakAroundBodies();
    if (source) printExpression(out, source);
    for (const [index, wire] of wires.entries()) {
      if (source || index > 0) {
        out.comma();
        out.softBreak(" ");
      }
      out.joined(wire.target.span, spellPath(wire.target).replace(/^\./, ""));
      printValue(out, wire);
    }
  });
}

function printLoop(out: Writer, { source, variable, index, body }: Loop): void {
  printExpression(out, source);
  // A bracket that touches a string of several lines is taken for a forgotten quote.
  if (out.previous?.text.includes("\n")) out.space();
  out.token("[");
  out.token("]");
  out.space();
  printKeywordAndName(out, "as", variable);
  if (index) {
    out.token(",");
    out.space();
    out.token(index.text);
  }
  printBody(out, body);
}

function printChain(out: Writer, { operators, operands: [first, ...rest] }: Chain): void {
  out.openGroup();
  printExpression(out, first!);
  // A short tail stays with the closing parenthesis, even if what is inside takes several lines.
  const hasShortTail = breaksInParentheses(first!) && rest.length === 1 && !out.atComment;
  if (hasShortTail) out.openGroup();
  for (let index = 0; index < rest.length; index++) {
    printOperator(out, operators[index]!);
    printExpression(out, rest[index]!);
  }
  if (hasShortTail) out.closeGroup();
  out.closeGroup();
}

function breaksInParentheses(expression: Expression): boolean {
  const { kind } = expression.kind === "access" ? expression.base : expression;
  return kind === "parenthesized" || kind === "call";
}

/**
 * A series of conditionals has one case to a line, and a case that is too long breaks before its
 * `?`. If some result is bulky, they all break together, so that the results line up:
 *
 *     o <- a ? 1          o <- a
 *       : b ? 2             ? throw { message: "…" }
 *       : 3                 : b
 *                           ? 2
 *                           : 3
 */
function printConditional(out: Writer, conditional: Conditional): void {
  const cases = casesOf(conditional);
  const breaksTogether = cases.some(({ whenTrue }) => isBulky(whenTrue));
  const table: Table = { rows: [], margin: ": ".length };
  for (const { test, whenTrue } of cases) {
    const printCase = (): void => {
      printExpression(out, test);
      printOperator(out, "?");
      printExpression(out, whenTrue);
    };
    if (cases.length === 1) printCase();
    else if (breaksTogether) out.row(table, printCase);
    else out.group(printCase);
    printOperator(out, ":");
  }
  printExpression(out, cases.at(-1)!.whenFalse);
}

function casesOf(conditional: Conditional): Conditional[] {
  const cases: Conditional[] = [];
  for (let rest: Expression = conditional; rest.kind === "conditional"; rest = rest.whenFalse) {
    cases.push(rest);
  }
  return cases;
}

/** A call, a thrown object, or an object or list with an expression in it. */
function isBulky(result: Expression): boolean {
  if (result.kind !== "throw") return ["call", "object", "list"].includes(result.kind);
  const { message } = result;
  return message.kind === "literal" ? hasFields(message.value) : message.kind === "object";
}

/** An operator starts its line, where it shows that the statement goes on. */
function printOperator(out: Writer, operator: string): void {
  out.softBreak(" ");
  out.token(operator);
  out.space();
}
