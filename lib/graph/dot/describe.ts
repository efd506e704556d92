// Expressions as text, close to how they were written.
import { hideInUrls, isCredentialName } from "../../base/credentials.js";
import type { Source } from "../../base/source.js";
import { describeKey, describeKeys } from "../labels.js";
import type {
  CallNode,
  Expression,
  Graph,
  Json,
  Lookup,
  NodeId,
  Part,
  Path,
  Template,
} from "../model.js";
import { findSecretPlaceholders, HIDDEN } from "./credentials.js";

interface Wording {
  graph: Graph;
  sources: Source[];
  /** The expression is a credential, so its texts and numbers are hidden. */
  secret: boolean;
}

const NEEDS_PARENTHESES = new Set(["operation", "logical", "conditional", "gate", "catch"]);

// The text of a URL's credential that a placeholder cuts in two.
const START_OF_USER = /(?<=:\/\/)[^\s/?#@]+$/;
const REST_OF_USER = /^(:?)(?!:$)[^\s#&@]+/;
const REST_OF_PARAMETER = /^[^\s#&]+/;

export function describeExpression(expression: Expression, wording: Wording): string {
  const whole = (inner: Expression): string => describeExpression(inner, wording);
  const operand = (inner: Expression): string =>
    NEEDS_PARENTHESES.has(inner.kind) ? `(${whole(inner)})` : whole(inner);

  switch (expression.kind) {
    case "literal":
      return describeJson(expression.value, wording.secret);
    case "node":
      return describeNode(expression.node, wording);
    case "path":
      return operand(expression.base) + describeSteps(expression);
    case "lookup": {
      const [base, key] = expression.operands;
      const dot = isFirstSafeStep(expression) ? "?." : "";
      return `${operand(key ? withoutSafeStep(base!) : base!)}${dot}[${key ? whole(key) : ""}]`;
    }
    case "caught":
      return "error";
    case "writes":
    case "nulls":
      return expression.kind;
    case "object":
      return `{${expression.parts.map((part) => describePart(part, wording)).join(", ")}}`;
    case "list":
      return `[${expression.items.map(whole).join(", ")}]`;
    case "template":
      return describeTemplate(expression, wording);
    case "unary":
      return (expression.operator === "not" ? "not " : "-") + operand(expression.operand);
    case "operation":
    case "gate": {
      const [first, ...rest] = expression.operands.map(operand);
      return first + rest.map((text, index) => ` ${expression.operators[index]} ${text}`).join("");
    }
    case "logical":
      return expression.operands.map(operand).join(` ${expression.operator} `);
    case "conditional": {
      const [test, whenTrue, whenFalse] = expression.operands.map(operand);
      return `${test} ? ${whenTrue} : ${whenFalse}`;
    }
    case "catch":
      return expression.operands.map(operand).join(" catch ");
    case "first":
      return `first of (${expression.operands.map(whole).join(", ")})`;
    case "throw":
    case "panic": {
      const message = describeExpression(expression.message, { ...wording, secret: false });
      return `${expression.kind} ${message}`;
    }
    case "continue":
    case "break":
      return expression.kind;
  }
}

export function describeJson(value: Json | undefined, secret: boolean): string {
  if (value === undefined || value === null || typeof value === "boolean") return String(value);
  if (secret) return HIDDEN;
  if (typeof value !== "object") {
    return JSON.stringify(typeof value === "string" ? hideInUrls(value, HIDDEN) : value);
  }
  if (Array.isArray(value)) return `[${value.map((item) => describeJson(item, false)).join(", ")}]`;
  const fields = Object.entries(value).map(([key, field]) => {
    return `${describeKey(key)}: ${describeJson(field, isCredentialName(key))}`;
  });
  return `{${fields.join(", ")}}`;
}

/** Keys without a handle before them: `items[0].name`. */
export function describePath(keys: Path["keys"]): string {
  return describeKeys(keys).replace(/^\./, "");
}

/** The target of a part. Dots mark one that adds its keys to what is there. */
export function describeTarget({ mode, path }: Part): string {
  return describePath(path) + (mode === "set" ? "" : "...");
}

function describePart(part: Part, wording: Wording): string {
  const secret = wording.secret || part.path.some(isCredentialName);
  const value = describeExpression(part.value, { ...wording, secret });
  const isEntry = part.mode === "set" && part.path.length === 1;
  if (isEntry) return `${describeKey(part.path[0]!)}: ${value}`;
  return describeTarget(part) + (part.path.length > 0 ? ": " : "") + value;
}

function describeNode(id: NodeId, { graph: { nodes }, sources }: Wording): string {
  const node = nodes[id]!;
  if (node.kind === "loop") return `each ${nodes[node.element]!.label} {...}`;
  if (node.kind !== "call") return node.label;
  if (isWrittenAsPipe(node, sources)) return `${node.label}:...`;
  if (!isWrittenAsCall(node, sources)) return node.label;
  // The values are rows in the call's own box.
  const named = (node.arguments ?? []).map((path) => `${describePath(path)} <- ...`);
  return `${node.label}(${(node.pipedInto ? ["...", ...named] : named).join(", ")})`;
}

export function isWrittenAsPipe(call: CallNode, sources: Source[]): boolean {
  return call.pipedInto !== undefined && !isWrittenAsCall(call, sources);
}

/** `t(x)` and `t:x` are the same node, so only the text can tell. */
function isWrittenAsCall({ span, arguments: named }: CallNode, sources: Source[]): boolean {
  const text = sources[span.source]!.text.slice(span.start, span.end);
  return named !== undefined || /^[^\s:(]+\(/.test(text);
}

/** One `?.` makes a whole path lenient, so it is shown once: at the first computed step. */
function isFirstSafeStep({ lenient, operands: [base] }: Lookup): boolean {
  if (base?.kind !== "path") return lenient && base?.kind !== "lookup";
  const isShownBefore = base.base.kind === "lookup" || (base.forgiving && base.keys.length > 0);
  return lenient && !isShownBefore;
}

function withoutSafeStep(base: Expression): Expression {
  return base.kind === "path" ? { ...base, lenient: false } : base;
}

function describeSteps({ base, keys, lenient, forgiving }: Path): string {
  // The graph does not keep where a later `?.` stood, as it means the same anywhere.
  const isSafeLater = lenient && keys.length > 1 && base.kind !== "lookup";
  const laterSafeStep = isSafeLater ? keys.length - 1 : undefined;
  const safeStep = forgiving ? 0 : laterSafeStep;
  const steps = keys.map((key, index) => {
    return index === safeStep ? `?.${describePath([key])}` : describeKeys([key]);
  });
  return steps.join("");
}

function describeTemplate(template: Template, wording: Wording): string {
  const isSecret = findSecretPlaceholders(template);
  const pieces = template.texts.map((text, index) => {
    let safe = hideInUrls(text, HIDDEN);
    if (isSecret[index - 1]) {
      const isInQuery = template.texts.slice(0, index).some((before) => before.includes("?"));
      safe = isInQuery
        ? safe.replace(REST_OF_PARAMETER, HIDDEN)
        : safe.replace(REST_OF_USER, `$1${HIDDEN}`);
    }
    if (isSecret[index]) safe = safe.replace(START_OF_USER, HIDDEN);
    const shown = wording.secret && text ? HIDDEN : JSON.stringify(safe).slice(1, -1);

    const placeholder = template.placeholders[index];
    if (!placeholder) return shown;
    const sign = placeholder.reserved ? "+" : "";
    const secret = wording.secret || isSecret[index]!;
    return `${shown}{${sign}${describeExpression(placeholder.value, { ...wording, secret })}}`;
  });
  return `"${pieces.join("")}"`;
}
