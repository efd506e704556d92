import type { Block, Body, Expression, File, Statement, With } from "../../parser/syntax.js";
import type { Span } from "../../base/source.js";
import { printExpression } from "./print-expression.js";
import type { Writer } from "./writer.js";

export function printFile(out: Writer, { version, blocks }: File): void {
  if (version) {
    out.newline("never");
    out.group(() => printKeywordAndName(out, version));
  }
  for (const [index, block] of blocks.entries()) {
    const previous = blocks[index - 1];
    const mayAdjoin = previous && !hasBody(previous) && !hasBody(block);
    out.newline(mayAdjoin ? "asWritten" : "always");
    out.group(() => printBlock(out, block));
  }
  out.lastComments("asWritten");
}

function hasBody(block: Block): boolean {
  return block.kind !== "const" && block.body !== undefined;
}

function printBlock(out: Writer, block: Block): void {
  printKeywordAndName(out, block.name);
  if (block.kind === "const") return printValue(out, block);

  const callee =
    block.kind === "tool" ? block.base : block.kind === "bridge" ? block.passthrough : undefined;
  if (callee) {
    out.space();
    printKeywordAndName(out, callee);
  }
  if (block.body) printBody(out, block.body);
}

/** With the space before it. */
export function printBody(out: Writer, { statements }: Body): void {
  out.space();
  out.token();
  if (statements.length > 0 || out.atComment) {
    out.body(() => {
      for (const [index, statement] of statements.entries()) {
        out.newline(index === 0 ? "never" : "asWritten");
        out.group(() => printStatement(out, statement));
      }
      out.lastComments(statements.length === 0 ? "never" : "asWritten");
    });
  }
  out.token();
}

function printStatement(out: Writer, statement: Statement): void {
  switch (statement.kind) {
    case "with":
      return printWith(out, statement);
    case "wire":
      out.joined(statement.target.span);
      return printValue(out, statement);
    case "scope":
      out.joined(statement.target.span);
      return printBody(out, statement.body);
    case "spread":
      out.token();
      return printValue(out, statement);
    case "alias":
      if (statement.name.span.start < statement.value.span.start) {
        printKeywordAndName(out, statement.name);
        return printValue(out, statement);
      }
      out.keyword();
      out.space();
      printExpression(out, statement.value);
      out.space();
      return printKeywordAndName(out, statement.name);
    case "force":
      printKeywordAndName(out, statement.handle);
      return printKeywordsUntil(out, statement.span.end);
    case "onError":
      out.keyword();
      out.space();
      out.keyword();
      return printValue(out, statement);
    case "broken":
      throw new Error("A file with errors cannot be printed");
  }
}

function printWith(out: Writer, { name, builtIn, as, span }: With): void {
  out.keyword();
  out.space();
  // Without `as`, the word also names the handle, and the letter case of a name matters.
  if (builtIn && as) out.keyword();
  out.joined(name.span);
  if (as) {
    out.space();
    printKeywordAndName(out, as);
  }
  printKeywordsUntil(out, span.end);
}

/** The `<-` or `=`, and what follows it. */
function printValue(out: Writer, { value }: { value: Expression }): void {
  out.space();
  out.token();
  out.space();
  printExpression(out, value);
}

export function printKeywordAndName(out: Writer, name: { span: Span }): void {
  out.keyword();
  out.space();
  out.joined(name.span);
}

function printKeywordsUntil(out: Writer, end: number): void {
  while (out.next.start < end) {
    out.space();
    out.keyword();
  }
}
