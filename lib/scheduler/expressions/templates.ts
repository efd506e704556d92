import type { Span } from "../../base/source.js";
import type { Template } from "../../graph/model.js";
import { failureFrom, Interrupt, type Outcome } from "../outcome.js";
import { fillUrl, isPlainUrl } from "./url-templates.js";

/** How a value reads in a template. An interrupt is passed on. */
export function toText(value: Outcome, { span }: { span: Span }): string | Interrupt {
  if (typeof value === "string" || value instanceof Interrupt) return value;
  if (value === null || value === undefined) return "";
  if (typeof value !== "object") return String(value);
  try {
    return value instanceof Date ? value.toISOString() : (JSON.stringify(value, writeBigInt) ?? "");
  } catch (thrown) {
    return failureFrom(thrown, "engine", span);
  }
}

function writeBigInt(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

export function isUrlTemplate({ placeholders }: Template): boolean {
  return placeholders.some((placeholder) => placeholder.encoded);
}

export function fillTemplate(template: Template, texts: string[]): Outcome {
  if (isUrlTemplate(template) && !isPlainUrl(template, texts)) return fillUrl(template, texts);
  return texts.reduce(
    (all, text, index) => all + text + template.texts[index + 1],
    template.texts[0]!,
  );
}
