// Between source text in a program and documents.
import { checkDocument } from "../graph/document.js";
import type { BridgeDocument } from "../graph/model.js";
import { parseFile } from "./parse-file.js";
import { Problems } from "./problems.js";

/**
 * A template tag for .bridge text. It removes the indentation that all lines share, and leaves
 * backslashes as they were typed, so the text reads as it would in a file.
 */
export function bridge(strings: TemplateStringsArray, ...values: unknown[]): string {
  const indents = strings.raw.join("x").match(/(?<=\n)[ \t]*(?=\S)/g) ?? [];
  const common = indents.reduce((least, indent) => Math.min(least, indent.length), Infinity);
  const indentation = new RegExp(`(?<=\\n)[ \\t]{1,${Math.max(1, Math.min(common, 999))}}`, "g");
  const raw = strings.raw.map((text) => (common > 0 ? text.replace(indentation, "") : text));
  return String.raw({ raw }, ...values).trim();
}

/** The source text of a document. Merged files are joined under the first one's version line. */
export function serializeBridge(document: BridgeDocument): string {
  const { sources } = checkDocument(document);
  const problems = new Problems(sources);
  const texts = sources.map(({ text }, index) => {
    const version = index > 0 && parseFile(index, problems).version;
    return version ? text.slice(0, version.span.start) + text.slice(version.span.end) : text;
  });
  return texts.join("\n");
}
