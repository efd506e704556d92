import { MarkupKind, type Hover, type Location, type Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { Declarations } from "./declarations.js";
import { withDescribedFields } from "./described-fields.js";
import { endpointAt, pathTextAt } from "./described-paths.js";
import { mentionAt, type Mention } from "./mention.js";
import type { Caret } from "./workspace.js";

export async function hover(caret: Caret): Promise<Hover | undefined> {
  const mention = await mentionUnder(caret);
  if (!mention?.entity) return undefined;
  const { name, signature = name, documentation } = mention.entity;
  const value = [codeBlock(signature), documentation].filter(Boolean).join("\n\n");
  return {
    contents: { kind: MarkupKind.Markdown, value },
    range: rangeIn(caret.document, mention.span),
  };
}

export function findDefinition({ project, source, offset }: Caret): Location | undefined {
  const declarations = new Declarations(project);
  const place = mentionAt(declarations, declarations.files[source]!, offset)?.entity?.place;
  const document = place && project.texts.get(place.filename);
  return document && { uri: document.uri, range: rangeIn(document, place) };
}

async function mentionUnder(caret: Caret): Promise<Mention | undefined> {
  const { project, source, offset } = caret;
  const declarations = new Declarations(project);
  const mention = mentionAt(declarations, declarations.files[source]!, offset);
  if (mention) return withDescribedFields(declarations, mention);
  const path = pathTextAt(caret);
  if (!path) return undefined;
  const span = { source, start: path.start, end: path.end };
  return { span, entity: await endpointAt(caret, declarations), choices: [] };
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
