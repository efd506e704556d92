// Expressions as text, close to how they were written.
import { describeKeys } from "../labels.js";
import type { Expression, Graph, Json, NodeId, Part, Path, Template } from "../model.js";
import { HIDDEN, hideInUrl, isCredentialKey } from "./credentials.js";

export interface Wording {
  graph: Graph;
  /** The expression is a credential, so its texts and numbers are hidden. */
  secret: boolean;
}

const NEEDS_PARENTHESES = new Set(["operation", "logical", "conditional", "gate", "catch"]);

export function describeExpression(expression: Expression, wording: Wording): string {
  const whole = (inner: Expression): string => describeExpression(inner, wording);
  const operand = (inner: Expression): string =>
    NEEDS_PARENTHESES.has(inner.kind) ? `(${whole(inner)})` : whole(inner);

  switch (expression.kind) {
    case "literal":
      return describeJson(expression.value, wording.secret);
    case "node":
      return describeNode(expression.node, wording.graph);
    case "path":
      return operand(expression.base) + describeSteps(expression);
    case "lookup":
      return `${operand(expression.operands[0]!)}[${whole(expression.operands[1]!)}]`;
    case "caught":
      return "error";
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
    return JSON.stringify(typeof value === "string" ? hideInUrl(value) : value);
  }
  if (Array.isArray(value)) return `[${value.map((item) => describeJson(item, false)).join(", ")}]`;
  const fields = Object.entries(value).map(([key, field]) => {
    return `${describePath([key])}: ${describeJson(field, isCredentialKey(key))}`;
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
  const secret = wording.secret || part.path.some(isCredentialKey);
  const value = describeExpression(part.value, { ...wording, secret });
  return describeTarget(part) + (part.path.length > 0 ? ": " : "") + value;
}

function describeNode(id: NodeId, { nodes }: Graph): string {
  const node = nodes[id]!;
  if (node.kind === "loop") return `each ${nodes[node.element]!.label} {...}`;
  return node.kind === "call" && node.pipedInto ? `${node.label}:...` : node.label;
}

function describeSteps({ keys, lenient, forgiving }: Path): string {
  // The graph does not keep where a later `?.` stood, as it means the same anywhere.
  const safeStep = forgiving ? 0 : lenient && keys.length > 1 ? keys.length - 1 : undefined;
  const steps = keys.map((key, index) => {
    return index === safeStep ? `?.${describePath([key])}` : describeKeys([key]);
  });
  return steps.join("");
}

function describeTemplate({ texts, placeholders }: Template, wording: Wording): string {
  const pieces = texts.map((text, index) => {
    const shown = wording.secret && text ? HIDDEN : JSON.stringify(hideInUrl(text)).slice(1, -1);
    const placeholder = placeholders[index];
    if (!placeholder) return shown;
    const sign = placeholder.reserved ? "+" : "";
    return `${shown}{${sign}${describeExpression(placeholder.value, wording)}}`;
  });
  return `"${pieces.join("")}"`;
}
