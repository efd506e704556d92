// Text that does not mean what it would in another language.
import { ADDS_TEXT, isWords } from "../base/numbers.js";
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
/** What is left of a numeral, whichever pieces of it come from placeholders. */
const PARTS_OF_A_NUMERAL = /^\s*(?!\s)[+-]?\d*(\.\d*)?(?!\d)[eE]?[+-]?\d*\s*$/;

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
  // An operand goes with the operator before it, and the first with the one after it.
  const added = operands.filter((_, index) => operators[Math.max(0, index - 1)] === "+");
  const texts = added.flatMap(textIn);
  const words = texts.find(cannotBeNumeral);
  if (words) {
    const hint = "Put the other operands into the text, each as a placeholder.";
    check.report("string-plus", words.span, ADDS_TEXT, hint);
  } else if (texts[0]) {
    const message = '"+" adds numbers and does not join text: this is read as a number';
    const hint = 'To join, use placeholders: "Hello {i.name}". To add, remove the quotes.';
    check.report("string-plus", texts[0].span, message, hint, "warning");
  }
}

function textIn(operand: Expression): (Literal | Template)[] {
  if (operand.kind === "parenthesized") return textIn(operand.inner);
  if (operand.kind === "literal") return typeof operand.value === "string" ? [operand] : [];
  return operand.kind === "template" ? [operand] : [];
}

function cannotBeNumeral(text: Literal | Template): boolean {
  if (text.kind === "literal") return isWords(text.value);
  const fixed = text.texts.join("");
  return text.placeholders.length === 0 ? isWords(fixed) : !PARTS_OF_A_NUMERAL.test(fixed);
}

function checkDollars(check: Check, { texts, placeholders, span }: Template): void {
  const written = check.textAt(span);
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
  const written = check.textAt(span);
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
    check.report("constant-placeholder", span, message, hint);
    return;
  }
}

function textsIn(value: Json): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textsIn) : [];
}
