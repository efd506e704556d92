import { spellToolName } from "../../parser/names.js";
import type {
  Block,
  Body,
  File,
  Name,
  Statement,
  ToolName,
  Wire,
  With,
} from "../../parser/syntax.js";
import { printExpression } from "./print-expression.js";
import { printConstant } from "./print-literal.js";
import { spellPath } from "./spell.js";
import type { Writer } from "./writer.js";

export function printFile(out: Writer, { version, blocks }: Omit<File, "comments">): void {
  if (version) {
    out.newline("never");
    out.group(() => printKeywordAndName(out, "version", version));
  }
  for (const [index, block] of blocks.entries()) {
    const previous = blocks[index - 1];
    const mayAdjoin = previous && !hasBody(previous) && !hasBody(block);
    out.newline(mayAdjoin ? "asWritten" : "always", block);
    out.group(() => printBlock(out, block));
  }
  out.lastComments("asWritten");
}

function hasBody(block: Block): boolean {
  return block.kind !== "const" && block.body !== undefined;
}

function printBlock(out: Writer, block: Block): void {
  printKeywordAndName(out, block.kind, block.name);
  if (block.kind === "const") return printValue(out, { operator: "=", value: block.value });

  if (block.kind === "tool") {
    out.space();
    printKeywordAndName(out, "from", block.base);
  } else if (block.kind === "bridge" && block.passthrough) {
    out.space();
    printKeywordAndName(out, "with", block.passthrough);
  }
  if (block.body) printBody(out, block.body);
}

/** With the space before it. */
export function printBody(out: Writer, { statements }: Body): void {
  out.space();
  out.token("{");
  if (statements.length > 0 || out.atComment) {
    out.body(() => {
      for (const [index, statement] of statements.entries()) {
        out.newline(index === 0 ? "never" : "asWritten", statement);
        out.group(() => printStatement(out, statement));
      }
      out.lastComments(statements.length === 0 ? "never" : "asWritten");
    });
  }
  out.token("}");
}

function printStatement(out: Writer, statement: Statement): void {
  switch (statement.kind) {
    case "with":
      return printWith(out, statement);
    case "wire":
      out.joined(statement.target.span, spellPath(statement.target));
      return printValue(out, statement);
    case "scope":
      out.joined(statement.target.span, spellPath(statement.target));
      return printBody(out, statement.body);
    case "spread":
      out.token("...");
      return printValue(out, { operator: "<-", value: statement.value });
    case "alias":
      if (statement.name.span.start <= statement.value.span.start) {
        printKeywordAndName(out, "alias", statement.name);
        return printValue(out, { operator: "<-", value: statement.value });
      }
      out.token("alias");
      out.space();
      printExpression(out, statement.value);
      out.space();
      return printKeywordAndName(out, "as", statement.name);
    case "force":
      out.token("force");
      out.space();
      out.joined(statement.handle.span, spellPath(statement.handle));
      return printKeywords(out, statement.detached ? ["catch", "null"] : []);
    case "undo":
      out.token("undo");
      out.space();
      out.joined(statement.handle.span, spellPath(statement.handle));
      return printValue(out, { operator: "<-", value: statement.value });
    case "onError":
      out.token("on");
      printKeywords(out, ["error"]);
      return printValue(out, statement);
    case "broken":
      throw new Error("A file with errors cannot be printed");
  }
}

function printWith(out: Writer, { name, builtIn, as, memoize }: With): void {
  out.token("with");
  out.space();
  // Without `as`, the word also names the handle, and the letter case of a name matters.
  const keyword = as && builtIn;
  if (keyword) out.token(keyword);
  out.joined(name.span, spellToolName(name).slice(keyword?.length));
  if (as) {
    out.space();
    printKeywordAndName(out, "as", as);
  }
  printKeywords(out, memoize ? ["memoize"] : []);
}

/** The `<-` or `=`, and what follows it. */
export function printValue(
  out: Writer,
  { operator, value }: Pick<Wire, "operator" | "value">,
): void {
  out.space();
  out.token(operator);
  out.space();
  if (operator === "=" && value.kind === "literal") printConstant(out, value);
  else printExpression(out, value);
}

export function printKeywordAndName(out: Writer, keyword: string, name: Name | ToolName): void {
  out.token(keyword);
  out.space();
  out.joined(name.span, spellToolName(name));
}

/** Each with a space before it. */
function printKeywords(out: Writer, keywords: string[]): void {
  for (const keyword of keywords) {
    out.space();
    out.token(keyword);
  }
}
