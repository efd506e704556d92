// How names, paths and values are written where there is no text to copy them from.
import { describeKey } from "../../graph/labels.js";
import type { Json } from "../../graph/model.js";
import type { Expression, Path, Step, Template } from "../../parser/syntax.js";

export function spellPath({ head, steps }: Path): string {
  return (head?.text ?? "") + steps.map(spellStep).join("") || ".";
}

export function spellStep({ key, safe, bracketed }: Step): string {
  if (bracketed) return `${safe ? "?." : ""}[${JSON.stringify(key)}]`;
  return `${safe ? "?." : "."}${key}`;
}

/** A value on the right of `<-`. */
export function spellValue(value: Json): string {
  if (typeof value === "string") return `"${spellText(value)}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(spellValue).join()}]`;
  const entries = Object.entries(value).map(
    ([key, item]) => `${describeKey(key)}:${spellValue(item)}`,
  );
  return `{${entries.join()}}`;
}

export function spellTemplate(
  { texts, placeholders }: Template,
  spell: (expression: Expression) => string,
): string {
  const pieces = placeholders.map(({ value, reserved }, index) => {
    const inner = spell(value).replace(/["\\]/g, "\\$&");
    return `{${reserved ? "+" : ""}${inner}}${spellText(texts[index + 1]!)}`;
  });
  return `"${spellText(texts[0]!)}${pieces.join("")}"`;
}

/** Without its quotes, and with no brace that would open a placeholder. */
function spellText(text: string): string {
  return JSON.stringify(text).slice(1, -1).replaceAll("{", "\\{");
}
