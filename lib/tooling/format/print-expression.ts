import type { Token } from "../../parser/lexer.js";
import type { Chain, Conditional, Expression, Loop } from "../../parser/syntax.js";
import { printBody, printKeywordAndName } from "./print-file.js";
import type { Writer } from "./writer.js";

export function printExpression(out: Writer, expression: Expression): void {
  switch (expression.kind) {
    case "literal":
    case "template":
    case "object":
    case "list":
      return printJson(out);
    case "path":
      return out.joined(expression.span);
    case "pipe":
      out.joined(expression.handle.span);
      out.token();
      return printExpression(out, expression.source);
    case "loop":
      return printLoop(out, expression);
    case "parenthesized":
      return printBracketed(out, "", () => printExpression(out, expression.inner));
    case "unary":
      out.token();
      if (expression.operator === "not") out.space();
      return printExpression(out, expression.operand);
    case "chain":
      return printChain(out, expression);
    case "conditional":
      return out.group(() => printConditional(out, expression));
    default:
      // `throw`, `panic`, `continue` or `break`, with its message or count.
      out.token();
      if (out.next.start >= expression.span.end) return;
      out.space();
      return out.token();
  }
}

function printLoop(out: Writer, { source, variable, body }: Loop): void {
  printExpression(out, source);
  // A bracket that touches a string of several lines is taken for a forgotten quote.
  if (out.previous?.text.includes("\n")) out.space();
  out.token();
  out.token();
  out.space();
  printKeywordAndName(out, variable);
  printBody(out, body);
}

function printChain(out: Writer, { operands: [first, ...rest] }: Chain): void {
  out.openGroup();
  printExpression(out, first!);
  // A short tail stays with the closing parenthesis, even if what is inside takes several lines.
  const hasShortTail = first!.kind === "parenthesized" && rest.length === 1 && !out.atComment;
  if (hasShortTail) out.openGroup();
  for (const operand of rest) {
    printOperator(out);
    printExpression(out, operand);
  }
  if (hasShortTail) out.closeGroup();
  out.closeGroup();
}

/** A series of conditionals breaks like a table, with one case to a line. */
function printConditional(out: Writer, conditional: Conditional): void {
  const isSeries = conditional.whenFalse.kind === "conditional";
  let rest: Expression = conditional;
  while (rest.kind === "conditional") {
    const { test, whenTrue }: Conditional = rest;
    const printCase = (): void => {
      printExpression(out, test);
      printOperator(out);
      printExpression(out, whenTrue);
    };
    if (isSeries) out.group(printCase);
    else printCase();
    printOperator(out);
    rest = rest.whenFalse;
  }
  printExpression(out, rest);
}

/** An operator starts its line, where it shows that the statement goes on. */
function printOperator(out: Writer): void {
  out.softBreak(" ");
  out.token();
  out.space();
}

/** The tree holds only the value of a constant, so this follows the brackets. */
function printJson(out: Writer): void {
  const { text } = out.next;
  if (text === "{") return printBracketed(out, " ", () => printItems(out, printEntry));
  if (text === "[") return printBracketed(out, "", () => printItems(out, printJson));
  if (text === "-") out.token();
  out.token();
}

function printEntry(out: Writer): void {
  out.token();
  out.token();
  out.space();
  printJson(out);
}

function printItems(out: Writer, printItem: (out: Writer) => void): void {
  printItem(out);
  while (out.next.text === ",") {
    const followsNumber = out.previous?.kind === "number";
    out.comma();
    if (followsNumber && startsNumber(out.next) && !out.atComment) {
      // Numbers fill their lines: each breaks only if it does not fit.
      out.group(() => {
        out.softBreak(" ", 0);
        printItem(out);
      });
    } else {
      out.softBreak(" ");
      printItem(out);
    }
  }
}

function startsNumber({ kind, text }: Token): boolean {
  return kind === "number" || text === "-";
}

function printBracketed(out: Writer, padding: string, printContent: () => void): void {
  out.group(() => {
    out.token();
    const isEmpty = out.next.text === "]" || out.next.text === "}";
    if (!isEmpty) {
      out.softBreak(padding);
      printContent();
    }
    if (!isEmpty || out.atComment) out.softBreak(padding, 0, 1);
    out.token();
  });
}
