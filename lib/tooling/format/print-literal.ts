import { describeKey } from "../../graph/labels.js";
import type { Token } from "../../parser/lexer.js";
import type {
  Expression,
  ListLiteral,
  Literal,
  ObjectLiteral,
  Template,
} from "../../parser/syntax.js";
import { layOut } from "./layout.js";
import { printExpression } from "./print-expression.js";
import { spellTemplate, spellValue } from "./spell.js";
import { Writer } from "./writer.js";

/** What follows `=`, where keys take quotes and a brace in a string is plain. */
export function printConstant(out: Writer, { value }: Literal): void {
  out.spelled(() => JSON.stringify(value));
  printJson(out);
}

export function printLiteral(out: Writer, literal: Literal | Template): void {
  out.spelled(() => {
    return literal.kind === "literal"
      ? spellValue(literal.value)
      : spellTemplate(literal, unbroken);
  });
  printJson(out);
}

function unbroken(expression: Expression): string {
  const out = new Writer();
  out.group(() => printExpression(out, expression));
  return layOut(out.pieces, Infinity).trimEnd();
}

export function printObject(out: Writer, { entries }: ObjectLiteral): void {
  printBracketed(out, "{}", () => {
    out.breakAroundBodies();
    for (const [index, [key, value]] of entries.entries()) {
      const printEntry = (): void => {
        out.spelled(() => describeKey(key));
        printKey(out);
        printExpression(out, value);
      };
      if (index === 0) printEntry();
      else printNextItem(out, false, printEntry);
    }
  });
}

export function printList(out: Writer, { items }: ListLiteral): void {
  printBracketed(out, "[]", () => {
    out.breakAroundBodies();
    for (const [index, item] of items.entries()) {
      const printItem = (): void => printExpression(out, item);
      if (index === 0) printItem();
      else printNextItem(out, isNumber(items[index - 1]!) && isNumber(item), printItem);
    }
  });
}

function isNumber(item: Expression): boolean {
  return item.kind === "literal" && typeof item.value === "number";
}

/** The tree holds only the value of a constant, so this follows the brackets. */
function printJson(out: Writer): void {
  const { text } = out.next;
  if (text === "{") return printJsonItems(out, "{}", printJsonEntry);
  if (text === "[") return printJsonItems(out, "[]", printJson);
  if (text === "-") out.token();
  out.token();
}

function printJsonEntry(out: Writer): void {
  printKey(out);
  printJson(out);
}

function printKey(out: Writer): void {
  out.token();
  out.token(":");
  out.space();
}

function printJsonItems(out: Writer, brackets: Brackets, printItem: (out: Writer) => void): void {
  if (out.afterNext?.text === brackets[1]) return printBracketed(out, brackets);
  printBracketed(out, brackets, () => {
    printItem(out);
    while (out.next.text === ",") {
      const isAmongNumbers = out.previous?.kind === "number" && startsNumber(out.afterNext!);
      printNextItem(out, isAmongNumbers, () => printItem(out));
    }
  });
}

function startsNumber({ kind, text }: Token): boolean {
  return kind === "number" || text === "-";
}

/** With the comma before it. */
function printNextItem(out: Writer, isAmongNumbers: boolean, printItem: () => void): void {
  out.comma();
  if (isAmongNumbers && !out.atComment) {
    // Numbers fill their lines: each breaks only if it does not fit.
    out.group(() => {
      out.softBreak(" ", 0);
      printItem();
    });
  } else {
    out.softBreak(" ");
    printItem();
  }
}

type Brackets = "()" | "[]" | "{}";

export function printBracketed(out: Writer, brackets: Brackets, printContent?: () => void): void {
  const padding = brackets === "{}" ? " " : "";
  out.openGroup();
  out.token(brackets[0]);
  if (printContent) {
    out.softBreak(padding);
    printContent();
  }
  if (printContent || out.atComment) out.softBreak(padding, 0, 1);
  out.token(brackets[1]);
  out.closeGroup();
}
