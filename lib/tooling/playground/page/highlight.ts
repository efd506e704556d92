// Colours come from the language's own lexer, whose tokens cover JSON as well.
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { tokenize, type Token } from "../../../parser/lexer.js";
import { RESERVED_WORDS } from "../../../parser/parse-with.js";
import { element } from "./dom.js";

/** Beyond this, colouring at every key would make typing slow. */
const MAX_COLOURED_LENGTH = 200_000;
const LITERALS = new Set(["true", "false", "null"]);
const BLOCK_WORDS = new Set(["bridge", "define", "tool", "const"]);
const STATEMENT_WORDS = new Set([...BLOCK_WORDS, "version", "alias", "force", "undo", "on"]);
const OPERATORS = new Set(["<-", "=", "??", "||", "?.", "..."]);

interface Stretch {
  start: number;
  end: number;
  className: string;
}

export const highlighting: Extension = EditorView.decorations.compute(["doc"], (state) => {
  const marks = stretchesOf(state.doc.toString()).map(({ start, end, className }) => {
    return Decoration.mark({ class: className }).range(start, end);
  });
  return Decoration.set(marks);
});

export function codeBlock(text: string): HTMLElement {
  const block = element("pre", "code");
  let copiedTo = 0;
  for (const { start, end, className } of stretchesOf(text)) {
    block.append(text.slice(copiedTo, start), element("span", className, text.slice(start, end)));
    copiedTo = end;
  }
  block.append(text.slice(copiedTo));
  return block;
}

export function stretchesOf(text: string): Stretch[] {
  if (text.length > MAX_COLOURED_LENGTH) return [];
  const { tokens, comments } = tokenize(text);
  const keys = findKeys(tokens);
  const styled = [
    ...tokens.map((token, at) => ({
      token,
      style: keys.has(token) ? "key" : styleOf(token, tokens[at - 1], tokens[at + 1]),
    })),
    ...comments.map((token) => ({ token, style: "comment" })),
  ];
  return styled
    .filter(({ style }) => style !== undefined)
    .map(({ token: { start, text }, style }) => {
      return { start, end: start + text.length, className: `token-${style}` };
    })
    .sort((a, b) => a.start - b.start);
}

/** The keys of objects and the names of arguments, which only the bracket around them tells apart. */
function findKeys(tokens: Token[]): Set<Token> {
  const keys = new Set<Token>();
  const brackets: string[] = [];
  for (const [at, token] of tokens.entries()) {
    const bracket = brackets.at(-1);
    const before = tokens[at - 1]?.text;
    if (token.kind === "name" && (before === bracket || before === ",")) {
      const isKey = bracket === "{" && tokens[at + 1]?.text === ":";
      if (isKey || (bracket === "(" && startsTarget(tokens, at))) keys.add(token);
    }
    if (["(", "[", "{"].includes(token.text)) brackets.push(token.text);
    if ([")", "]", "}"].includes(token.text)) brackets.pop();
  }
  return keys;
}

function startsTarget(tokens: Token[], at: number): boolean {
  while (tokens[at + 1]?.text === ".") at += 2;
  return ["<-", "="].includes(tokens[at + 1]?.text ?? "");
}

function styleOf(token: Token, previous?: Token, next?: Token): string | undefined {
  switch (token.kind) {
    case "string":
      return next?.text === ":" && next.after === "nothing" ? "key" : "string";
    case "barePath":
      return "string";
    case "number":
      return "literal";
    case "symbol":
      if (token.text === "." && (next?.text === "<-" || next?.text === "=")) return "key";
      return OPERATORS.has(token.text) ? "operator" : undefined;
    case "name":
      return styleOfName(token, previous, next);
    default:
      return undefined;
  }
}

/** Most keywords are free to be names too, so their neighbours decide. */
function styleOfName({ text, after }: Token, previous?: Token, next?: Token): string | undefined {
  const before = previous?.text ?? "";
  const isCalled = next?.text === "(" && next.after === "nothing";
  if (before === "." || before === "?.") return isCalled ? "declared" : "key";
  if (LITERALS.has(text)) return "literal";
  if (RESERVED_WORDS.has(text)) return "keyword";
  if (isCalled && text !== "alias") return "declared";
  if (text === "error") return "keyword";
  if (after === "lineBreak") {
    return STATEMENT_WORDS.has(text) && next?.kind !== "symbol" ? "keyword" : undefined;
  }
  if (before === "with" || before === "from" || BLOCK_WORDS.has(before)) return "declared";
  const isModifier = previous?.kind === "name" && (text === "from" || text === "memoize");
  return isModifier ? "keyword" : undefined;
}
