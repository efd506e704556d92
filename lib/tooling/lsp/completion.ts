// A half-typed statement has no tree. So a stand-in name is put at the caret, the line is ended
// in a few likely ways, and the first draft that the parser understands says what belongs there.
import {
  CompletionItemKind,
  CompletionItemTag,
  MarkupKind,
  TextEdit,
  type CompletionItem,
} from "vscode-languageserver";
import { isKeyword } from "../../parser/cursor.js";
import { tokenize } from "../../parser/lexer.js";
import { Declarations, lineBefore } from "./declarations.js";
import { withDescribedFields } from "./described-fields.js";
import { pathsFor, pathTextAt, type PathText } from "./described-paths.js";
import type { Entity } from "./entity.js";
import { mentionAt, type Mention } from "./mention.js";
import { BLOCK_KEYWORDS, keywords, OPERATOR_KEYWORDS } from "./vocabulary.js";
import type { Caret } from "./workspace.js";

const STAND_IN = "_";
const ENDINGS = [
  "",
  " <- _",
  "}",
  '}"',
  ")",
  "))",
  " : _",
  " as _",
  " {}",
  "]",
  "])",
  " <- _)",
  " <- _))",
];
const WORD_AT_END = /[\p{L}\p{M}\p{Nd}_-]*$/u;
/** Any other key needs brackets and quotes, and cannot follow a dot. */
const WRITABLE_NAME = /^[\p{L}_][\p{L}\p{M}\p{Nd}_.@-]*$/u;

interface Offer {
  /** Where the text that a choice replaces starts. */
  start: number;
  choices: Entity[];
}

/** `trigger` is the character that has made the editor ask. Any but a dot asks only for paths. */
export async function complete(caret: Caret, trigger = "."): Promise<CompletionItem[]> {
  const { document, offset, project } = caret;
  const path = pathTextAt(caret);
  if (!path && trigger !== ".") return [];
  const declarations = new Declarations(project);
  if (path) {
    const choices = await pathsFor(caret, declarations, path);
    return choices.map((choice) => pathItem(caret, path, choice));
  }

  const { start, choices } = await offerAt(caret, declarations);
  const range = { start: document.positionAt(start), end: document.positionAt(offset) };
  return choices
    .filter(({ name, kind }) => kind === CompletionItemKind.Keyword || WRITABLE_NAME.test(name))
    .map((choice) => itemOf(choice, TextEdit.replace(range, choice.name)));
}

function itemOf(entity: Entity, textEdit: TextEdit): CompletionItem {
  const { name, kind, signature, documentation, isDeprecated } = entity;
  return {
    label: name,
    kind,
    detail: signature?.split("\n")[0],
    documentation: documentation && { kind: MarkupKind.Markdown, value: documentation },
    tags: isDeprecated ? [CompletionItemTag.Deprecated] : undefined,
    textEdit,
  };
}

/** It brings the quotes that are missing, and the `<-` that its placeholders need. */
function pathItem({ document }: Caret, path: PathText, choice: Entity): CompletionItem {
  const { equals, start, end, isQuoted, isClosed } = path;
  const replace = (from: number, to: number, text: string): TextEdit =>
    TextEdit.replace({ start: document.positionAt(from), end: document.positionAt(to) }, text);
  const text = JSON.stringify(choice.name).slice(Number(isQuoted), isClosed ? -1 : undefined);
  const item = itemOf(choice, replace(start, end, text));
  if (equals === undefined || !choice.name.includes("{")) return item;
  return { ...item, additionalTextEdits: [replace(equals, equals + 1, "<-")] };
}

async function offerAt(caret: Caret, declarations: Declarations): Promise<Offer> {
  const { document, offset, source } = caret;
  const line = lineBefore(document.getText(), offset);
  const word = WORD_AT_END.exec(line)![0];
  const start = offset - word.length;
  const earlier = tokenize(line.slice(0, line.length - word.length)).tokens.slice(0, -1);

  const { blocks, comments } = declarations.files[source]!;
  if (comments.some(({ span }) => span.start < offset && offset <= span.end)) {
    return { start, choices: [] };
  }

  const mention = await mentionInDrafts(caret, declarations);
  const followsStatement = earlier.length > 0 && earlier.at(-1)!.text !== "{";
  if (mention && !(mention.startsStatement && followsStatement)) {
    return { start: mention.span.start, choices: mention.choices };
  }

  // Only a keyword can continue what the line has started.
  const [first] = earlier;
  const isInBlock = blocks.some(({ span }) => span.start < start && start < span.end);
  if (isKeyword(first, "with")) {
    const last = earlier.at(-1);
    return { start, choices: isKeyword(last, "as") ? [] : keywords("as", "memoize") };
  }
  if (mention) return { start, choices: OPERATOR_KEYWORDS };
  if (isInBlock) return { start, choices: [] };
  if (!first) return { start, choices: BLOCK_KEYWORDS };
  const isNamed = earlier.length > 1 && line.at(-word.length - 1) === " ";
  if (isNamed && isKeyword(first, "tool")) return { start, choices: keywords("from") };
  return { start, choices: isNamed && isKeyword(first, "bridge") ? keywords("with") : [] };
}

async function mentionInDrafts(
  { document, offset, source, project }: Caret,
  declarations: Declarations,
): Promise<Mention | undefined> {
  const before = document.getText().slice(0, offset) + STAND_IN;
  const after = document.getText().slice(offset);
  // The rest of the line may be the broken part. A brace that it opens has to stay.
  const withoutRestOfLine = after.replace(/^[^\r\n{]*/, "");
  // The fields of a define or tool block are those that it mentions, this one included.
  const isStandIn = ({ place }: Entity): boolean =>
    place?.filename === project.sources[source]!.filename &&
    place.start <= offset &&
    offset < place.end;

  for (const rest of new Set([after, withoutRestOfLine])) {
    for (const ending of ENDINGS) {
      const draft = declarations.withDraft(source, before + ending + rest);
      const mention = mentionAt(draft, draft.files[source]!, before.length);
      if (!mention || mention.span.start > offset) continue;
      const choices = mention.choices.filter((choice) => !isStandIn(choice));
      return withDescribedFields(draft, { ...mention, choices });
    }
  }
  return undefined;
}
