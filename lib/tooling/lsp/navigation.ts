import { MarkupKind, type Hover, type Location, type Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { Declarations } from "./declarations.js";
import { mentionAt, type Mention } from "./mention.js";
import type { Caret } from "./workspace.js";

export function hover(caret: Caret): Hover | undefined {
  const mention = mentionUnder(caret);
  if (!mention?.entity) return undefined;
  const { name, signature = name, documentation } = mention.entity;
  const value = [codeBlock(signature), documentation].filter(Boolean).join("\n\n");
  return {
    contents: { kind: MarkupKind.Markdown, value },
    range: rangeIn(caret.document, mention.span),
  };
}

export function findDefinition(caret: Caret): Location | undefined {
  const place = mentionUnder(caret)?.entity?.place;
  const document = place && caret.project.texts.get(place.filename);
  return document && { uri: document.uri, range: rangeIn(document, place) };
}

function mentionUnder({ project, source, offset }: Caret): Mention | undefined {
  const declarations = new Declarations(project);
  return mentionAt(declarations, declarations.files[source]!, offset);
}

function rangeIn(document: TextDocument, { start, end }: { start: number; end: number }): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** The fence is longer than any run of backticks in the code, which so stays text. */
function codeBlock(code: string): string {
  const longest = Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length));
  const fence = "`".repeat(longest + 1);
  return `${fence}bridge\n${code}\n${fence}`;
}
