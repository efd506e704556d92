// Text that does not mean what it would in another language.
import type { Json } from "../graph/model.js";
import type { Chain, Expression, Literal, Template } from "../parser/syntax.js";
import { walk } from "../parser/walk.js";
import type { Scope } from "./bindings.js";
import type { Check } from "./check.js";

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_-]*`;
const BARE_PATH = new RegExp(String.raw`^(${NAME})(?:$|[.?[])`, "u");
const PLACEHOLDER = new RegExp(String.raw`\{\s*\+?(${NAME})(?:[.?[][^{}]*)?\s*\}`, "gu");
/** Settings that name a field or a parameter, which a handle is often named after. */
const NAMING_SETTING = /^http\.(batch\.(by|match|rows)|pages\.(?!limit|maxPages)\w+|login\.token)$/;

export function checkStrings(check: Check): void {
  for (const [block, { constants, wires }] of check.bindings) {
    const naming = wires.filter(({ target }) => NAMING_SETTING.test(target.path.join(".")));
    const names = new Set(naming.map(({ wire }) => wire.value));
    for (const node of walk(block)) {
      if (node.kind === "chain") checkSum(check, node);
      if (node.kind === "template") checkDollars(check, node);
    }
    for (const { value, scope } of constants) {
      if (value.kind === "literal" && !names.has(value)) checkConstant(check, value, scope);
    }
  }
}

function checkSum(check: Check, { operators, operands }: Chain): void {
  const text = operands.find(
    (operand, index) => isText(operand) && [operators[index - 1], operators[index]].includes("+"),
  );
  if (!text) return;
  const message = '"+" adds numbers and does not join text: other text gives null';
  const hint = 'To join, use placeholders: "Hello {i.name}". To add, remove the quotes.';
  check.report("string-plus", text.span, message, hint);
}

function isText(operand: Expression): boolean {
  if (operand.kind === "parenthesized") return isText(operand.inner);
  if (operand.kind === "literal") return typeof operand.value === "string";
  return operand.kind === "template";
}

function checkDollars(check: Check, { texts, placeholders, span }: Template): void {
  const written = check.document.sources[span.source]!.text.slice(span.start, span.end);
  // The escape \u0024 is the way to say that the sign is meant.
  if (!written.includes("${")) return;
  for (const [index, { value }] of placeholders.entries()) {
    const source = check.quote(value.span);
    if (!texts[index]!.endsWith("$") || looksLikeMoney(source)) continue;
    const message = `The "$" before {${source}} stays in the text`;
    const hint = `A placeholder is written {${source}}. For a dollar sign, write \\u0024.`;
    check.report("dollar-placeholder", value.span, message, hint);
  }
}

function looksLikeMoney(source: string): boolean {
  return /price|cost|amount|total|balance|fee\b|usd|dollar|cents|salary/i.test(source);
}

function checkConstant(check: Check, { value, span }: Literal, scope: Scope): void {
  const written = check.document.sources[span.source]!.text.slice(span.start, span.end);
  if (typeof value === "string" && !written.startsWith('"')) {
    const handle = BARE_PATH.exec(value)?.[1];
    if (handle !== undefined && scope.find(handle)) {
      const message = `This is the text "${value}", not the value of the handle`;
      const hint = 'To read the handle, write "<-" in place of "=". For text, add quotes.';
      check.report("constant-handle", span, message, hint);
    }
  }
  const placeholders = textsIn(value).flatMap((text) => [...text.matchAll(PLACEHOLDER)]);
  for (const [placeholder, handle] of placeholders) {
    if (!scope.find(handle!) || written.includes(`\\${placeholder}`)) continue;
    const message = `${placeholder} is not filled in: after "=", a string is plain text`;
    const hint = 'Write "<-" in place of "=". For a plain brace, write \\{.';
    return check.report("constant-placeholder", span, message, hint);
  }
}

function textsIn(value: Json): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textsIn) : [];
}
