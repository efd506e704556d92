import type { Token } from "./lexer.js";

const SPELLED_OTHERWISE: Record<string, string> = {
  "&&": 'Write "and".',
  "&": 'Write "and".',
  "|": 'Write "||" for a fallback, or "or" for a condition.',
  "!": 'Write "not".',
  "===": 'Write "==", which is strict already.',
  "!==": 'Write "!=", which is strict already.',
  "->": 'A wire points left: "target <- source".',
  "=>": 'A wire points left: "target <- source".',
  ";": "Statements need no separator.",
  $: 'A placeholder is written "{i.name}", inside a string.',
};

/** Why an `invalid` token is not part of the language. */
export function explainInvalid({ text }: Token): { message: string; hint?: string } {
  const useStraightQuotes = 'Strings take straight double quotes: "text".';
  if (text.startsWith('"')) {
    return { message: "Unterminated string", hint: "Add the closing quote." };
  }
  if (text.startsWith("/")) {
    return { message: `Unexpected "${text.slice(0, 2)}"`, hint: 'A comment starts with "#".' };
  }
  if (/^[“”„‘’]/.test(text)) {
    return { message: `Unexpected curly quote ${text[0]}`, hint: useStraightQuotes };
  }
  if (/^['`]/.test(text)) {
    return { message: `Unexpected quote ${text[0]}`, hint: useStraightQuotes };
  }
  if (/^[!-~]+$/.test(text)) {
    return { message: `Unexpected "${text}"`, hint: SPELLED_OTHERWISE[text] };
  }
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  const misread = text === "\0" || text === "\uFFFD";
  return {
    message: `Unexpected character U+${code}${/\p{C}/u.test(text) ? "" : ` (${text})`}`,
    hint: misread ? "The file seems to have been read in the wrong encoding." : undefined,
  };
}
