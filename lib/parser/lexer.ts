type TokenKind =
  "name" | "number" | "string" | "barePath" | "symbol" | "comment" | "invalid" | "end";

export interface Token {
  kind: TokenKind;
  /** Exactly as written. */
  text: string;
  start: number;
  /** What separates it from the token before. */
  after: "nothing" | "space" | "lineBreak";
}

// `\s` covers no-break spaces and the byte-order mark too.
const SPACE = /\s+/y;
const LINE_BREAK = /[\r\n]/;
const REST_OF_LINE = /[^\r\n]*/y;
const BARE_PATH_END = /[\s#]/;
const MAY_FOLLOW_STRING = /^[\s,:)\]}#]?$/;

const PATTERNS: [TokenKind, RegExp][] = [
  // Comments and operators of other languages, which would otherwise be read in pieces.
  ["invalid", /\/\/[^\r\n]*|\/\*.*?(?:\*\/|$)|[=!]==|[-=]>/sy],
  ["symbol", /\.\.\.|<-|\?\.|\?\?|\|\||[=!<>]=|[{}()[\].,:?=<>+\-*/%@]/y],
  ["name", /[\p{L}_][\p{L}\p{M}\p{Nd}_-]*/uy],
  ["number", /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y],
  ["comment", /#[^\r\n]*/y],
  // A whole quotation in the wrong quotes is one mistake.
  ["invalid", /[“”„][^“”„"\r\n]*[“”„"]?|[‘’'`][^‘’'`\r\n]*[‘’'`]?|&&|./suy],
];

/** Never fails: what is not a token of the language becomes an `invalid` one. */
export function tokenize(text: string): { tokens: Token[]; comments: Token[] } {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  const closingQuote = closingQuoteFinder(text);
  /** For each bracket that is open, whether it is a round one, in which only a call has constants. */
  const brackets: boolean[] = [];
  let offset = 0;
  for (;;) {
    const space = matchAt(SPACE, text, offset) ?? "";
    const start = offset + space.length;
    const after = separation(space, offset);
    if (start >= text.length) {
      tokens.push({ kind: "end", text: "", start, after });
      return { tokens, comments };
    }
    const [kind, written] =
      text[start] === '"'
        ? scanString(text, start, closingQuote(start))
        : scan(text, start, tokens.at(-1), brackets.at(-1) === true);
    if (kind === "symbol" && "([{".includes(written)) brackets.push(written === "(");
    if (kind === "symbol" && ")]}".includes(written)) brackets.pop();
    (kind === "comment" ? comments : tokens).push({ kind, text: written, start, after });
    offset = start + written.length;
  }
}

function separation(space: string, offset: number): Token["after"] {
  if (offset === 0 || LINE_BREAK.test(space)) return "lineBreak";
  return space ? "space" : "nothing";
}

function scan(
  text: string,
  start: number,
  previous: Token | undefined,
  inCall: boolean,
): [TokenKind, string] {
  if (text[start] === "/" && previous?.text === "=") {
    return ["barePath", scanBarePath(text, start, inCall)];
  }
  for (const [kind, pattern] of PATTERNS) {
    const written = matchAt(pattern, text, start);
    if (written) return [kind, written];
  }
  throw new Error("The last pattern matches any character");
}

/** Finds where strings end, going from left to right, and reads no stretch of the text twice. */
function closingQuoteFinder(text: string): (start: number) => number {
  let end = 0;
  return (start) => {
    // A quote that the last search passed was escaped, so a search from it would end there too.
    if (start < end) return end;
    end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    return end;
  };
}

function scanString(text: string, start: number, end: number): [TokenKind, string] {
  const written = text.slice(start, end + 1);

  // A string may span lines. But if its closing quote looks like the opening of another string,
  // the likelier story is a forgotten quote, and the error belongs on this line.
  const swallowedNext = LINE_BREAK.test(written) && !MAY_FOLLOW_STRING.test(text.charAt(end + 1));
  if (end >= text.length || swallowedNext) return ["invalid", matchAt(REST_OF_LINE, text, start)!];
  return ["string", written];
}

/** Up to a space, a comment, or the brace that closes the enclosing block, or the end of an argument. */
function scanBarePath(text: string, start: number, inCall: boolean): string {
  let end = start;
  for (let open = 0; end < text.length && !BARE_PATH_END.test(text[end]!); end++) {
    if (inCall && (text[end] === "," || text[end] === ")")) break;
    if (text[end] === "{") open++;
    if (text[end] === "}" && open-- === 0) break;
  }
  return text.slice(start, end);
}

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? text.slice(offset, pattern.lastIndex) : undefined;
}
