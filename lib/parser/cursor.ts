import { MAX_NESTING, MAX_OPERANDS } from "../base/limits.js";
import type { Span } from "../base/source.js";
import { explainInvalid } from "./habits.js";
import type { Token } from "./lexer.js";
import type { PipeHandles } from "./pipe-handles.js";
import { LimitExceeded, nestedTooDeeply, type Problem, type Problems } from "./problems.js";
import type { Name } from "./syntax.js";

/** Thrown to give up on a statement or block. Whoever catches it reports it and reads on. */
export class Mistake {
  constructor(readonly problem: Problem) {}
}

/** What the cursor of a file shares with the cursors of the placeholders in it. */
interface ParserState {
  problems: Problems;
  nesting: number;
  operands: number;
  /** The file has as many `}` as `{`, so a block inside a body is no sign of a missing one. */
  bracesBalance: boolean;
  /** Those of the innermost body. */
  handles?: PipeHandles;
}

/** Turns offsets in the tokenized text into a place in the file. */
export type ToSpan = (start: number, end: number) => Span;

/** An index into a list of tokens, and the small moves that every grammar rule makes. */
export class Cursor {
  index = 0;

  constructor(
    readonly tokens: Token[],
    readonly toSpan: ToSpan,
    readonly state: ParserState,
  ) {}

  get token(): Token {
    return this.peek(0);
  }

  peek(distance: number): Token {
    return this.tokens[Math.min(this.index + distance, this.tokens.length - 1)]!;
  }

  advance(): Token {
    const { token } = this;
    if (token.kind !== "end") this.index++;
    return token;
  }

  at(text: string): boolean {
    return this.token.text === text;
  }

  /** Like `at`, with no space before the token. */
  touches(text: string): boolean {
    return this.at(text) && this.token.after === "nothing";
  }

  atKeyword(keyword: string, distance = 0): boolean {
    return isKeyword(this.peek(distance), keyword);
  }

  accept(text: string): boolean {
    const found = this.at(text);
    if (found) this.advance();
    return found;
  }

  acceptKeyword(keyword: string): boolean {
    const found = this.atKeyword(keyword);
    if (found) this.advance();
    return found;
  }

  expect(text: string, hint?: string): void {
    if (!this.accept(text)) throw this.missing(`"${text}"`, hint);
  }

  expectName(expected: string, hint?: string): Name {
    if (this.token.kind !== "name") throw this.unexpected(expected, hint);
    const token = this.advance();
    return { text: token.text, span: this.spanOf(token) };
  }

  /** DottedName: Name ( `.` Name )* */
  expectDottedName(expected: string): Name {
    const first = this.token;
    let { text } = this.expectName(expected);
    while (this.touches(".")) {
      this.advance();
      text += `.${this.expectName("a name after the dot").text}`;
    }
    return { text, span: this.spanFrom(first) };
  }

  spanOf(token: Token): Span {
    return this.toSpan(token.start, token.start + token.text.length);
  }

  /** From `first` to the last token that was read. */
  spanFrom(first: Token): Span {
    const last = this.tokens[this.index - 1] ?? first;
    return this.toSpan(first.start, Math.max(first.start, last.start + last.text.length));
  }

  countOperand(): void {
    if (++this.state.operands <= MAX_OPERANDS) return;
    const limit = MAX_OPERANDS.toLocaleString("en-US");
    const message = `Too many values in expressions: the limit is ${limit} a file`;
    throw new LimitExceeded(message, this.spanOf(this.token));
  }

  /** Runs a rule one level deeper. */
  nested<T>(rule: () => T): T {
    if (this.state.nesting > MAX_NESTING) throw nestedTooDeeply(this.spanOf(this.token));
    this.state.nesting++;
    try {
      return rule();
    } finally {
      this.state.nesting--;
    }
  }

  /** Reports a problem that does not stop the rule from reading on. */
  report(message: string, span: Span, hint?: string): void {
    this.state.problems.report({ code: "syntax", message, hint, span });
  }

  mistake(message: string, span: Span, hint?: string): Mistake {
    return new Mistake({ code: "syntax", message, hint, span });
  }

  unexpected(expected: string, hint?: string): Mistake {
    const { token } = this;
    if (token.kind === "invalid") {
      const explanation = explainInvalid(token);
      return this.mistake(explanation.message, this.spanOf(token), explanation.hint);
    }
    return this.mistake(`Expected ${expected}, found ${describe(token)}`, this.spanOf(token), hint);
  }

  /** Like `unexpected`, but a line that stops short takes the blame, and not the line after it. */
  missing(expected: string, hint?: string): Mistake {
    const last = this.tokens[this.index - 1];
    if (!last || this.token.after !== "lineBreak" || this.token.kind === "invalid") {
      return this.unexpected(expected, hint);
    }
    return this.mistake(`Expected ${expected} after ${describe(last)}`, this.spanOf(last), hint);
  }

  /** Reports what a rule threw, unless it is not a `Mistake`. */
  recoverFrom(thrown: unknown): void {
    if (!(thrown instanceof Mistake)) throw thrown;
    this.state.problems.report(thrown.problem);
  }
}

export function isKeyword(token: Token | undefined, keyword: string): boolean {
  return token?.kind === "name" && token.text.toLowerCase() === keyword;
}

function describe(token: Token): string {
  if (token.kind === "end") return "the end of the text";
  return token.kind === "string" ? "a string" : `"${token.text.slice(0, 40)}"`;
}
