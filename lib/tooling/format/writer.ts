import type { Span } from "../../base/source.js";
import { tokenize, type Token } from "../../parser/lexer.js";
import type { Group, Piece, Table } from "./layout.js";

/** Whether an empty line goes before a line. */
type Blank = "always" | "never" | "asWritten";

/** What stands above a block or statement of a tree that has no text to say so. */
export interface Lead {
  isParagraph?: boolean;
  /** Without its `#`. */
  comment?: string;
}

export type Leads = Pick<WeakMap<object, Lead>, "get">;

/**
 * Copies a file's tokens in order, while the printer says what goes between them. Each gap also
 * writes the comments that stood in it, so the printer has no way to lose one.
 * The printer also names every token from the tree, which is all that is written if there is no text.
 */
export class Writer {
  readonly pieces: Piece[] = [];
  private tokens: Token[];
  private readonly comments: Token[];
  private tokenIndex = 0;
  private commentIndex = 0;
  /** Where the last token or comment that was copied ends in the text. */
  private copiedTo = 0;
  /** The open groups of the innermost body. */
  private groups: Group[] = [];
  /** The groups that break if a body is written in them. */
  private readonly makingRoom = new WeakSet<Group>();

  constructor(
    private readonly text = "",
    private readonly leads?: Leads,
  ) {
    const { tokens, comments } = tokenize(text);
    this.tokens = tokens.filter((token, index) => !isTrailingComma(token, tokens[index + 1]));
    this.comments = comments;
  }

  /** The next token to copy. */
  get next(): Token {
    return this.tokens[this.tokenIndex] ?? this.tokens.at(-1)!;
  }

  get afterNext(): Token | undefined {
    return this.tokens[this.tokenIndex + 1];
  }

  get previous(): Token | undefined {
    return this.tokens[this.tokenIndex - 1];
  }

  get atComment(): boolean {
    const comment = this.comments[this.commentIndex];
    return comment !== undefined && comment.start < this.next.start;
  }

  token(text = this.next.text): void {
    this.breakAtComments();
    this.copy(text);
  }

  /** The next tokens stay as their author spelled them. With no text, they are those of `spelling`. */
  spelled(spelling: () => string): void {
    if (this.text) return;
    this.tokens = tokenize(spelling()).tokens;
    this.tokenIndex = 0;
  }

  /** A comma stays with its item, even if a comment stood between them. */
  comma(): void {
    this.copy(",");
  }

  /** The tokens up to the end of `span`, with no space between them. With no text, `spelling`. */
  joined(span: Span, spelling: string): void {
    if (!this.text) return this.token(spelling);
    while (this.next.start < span.end) this.token();
  }

  space(): void {
    if (!this.breakAtComments()) this.pieces.push({ kind: "text", text: " " });
  }

  /** A line break if the group is too long, and otherwise `flat`. */
  softBreak(flat: string, indent = 1, commentIndent = indent): void {
    this.copyComments(commentIndent);
    this.pieces.push({ kind: "break", flat, indent });
  }

  /** Starts the line of a block or statement. `blank` applies above its comments. */
  newline(blank: Blank, node?: object): void {
    const { isParagraph, comment } = (node && this.leads?.get(node)) ?? {};
    if (isParagraph && blank === "asWritten") blank = "always";
    if (comment !== undefined) {
      this.pieces.push({ kind: "newline", indent: 1, blank: blank === "always" });
      this.pieces.push({
        kind: "comment",
        text: `# ${comment.replace(/[\s\p{C}]+/gu, " ")}`.trim(),
      });
      blank = "never";
    }
    blank = this.copyComments(1, blank, "asWritten");
    this.pieces.push({ kind: "newline", indent: 1, blank: this.isBlank(blank, this.next) });
  }

  /** The comments after the last block or statement. */
  lastComments(blank: Blank): void {
    this.copyComments(1, blank, "asWritten");
  }

  group(print: () => void): void {
    this.openGroup();
    print();
    this.closeGroup();
  }

  /** A group that breaks together with the other rows of its table. */
  row(table: Table, print: () => void): void {
    this.group(() => {
      this.groups.at(-1)!.table = table;
      table.rows.push(this.pieces.length - 1);
      print();
    });
  }

  /** Where groups nest by the thousand, this pair saves the stack that `group` would take. */
  openGroup(): void {
    this.breakAtComments();
    this.open();
  }

  /** The innermost group breaks if a body is written in it, so that nothing hides behind its `}`. */
  breakAroundBodies(): void {
    this.makingRoom.add(this.groups.at(-1)!);
  }

  closeGroup(): void {
    this.groups.pop();
    this.pieces.push({ kind: "groupEnd" });
  }

  /** Lines between braces. Their comments do not break the expression that they are part of. */
  body(print: () => void): void {
    const outer = this.groups;
    for (const group of outer) if (this.makingRoom.has(group)) group.mustBreak = true;
    this.groups = [];
    this.open();
    print();
    this.pieces.push({ kind: "newline", indent: 0, blank: false });
    this.closeGroup();
    this.groups = outer;
  }

  private open(): void {
    const group: Group = { kind: "group", mustBreak: false };
    this.pieces.push(group);
    this.groups.push(group);
  }

  private copy(text: string): void {
    this.pieces.push({ kind: "text", text });
    this.copiedTo = this.next.start + this.next.text.length;
    this.tokenIndex++;
  }

  /** A comment ends its line, even where the layout has no break. */
  private breakAtComments(): boolean {
    if (!this.atComment) return false;
    this.copyComments(1);
    this.pieces.push({ kind: "newline", indent: 1, blank: false });
    return true;
  }

  /** `first` applies to the first new line and `later` to the rest. Returns the one due next. */
  private copyComments(indent: number, first: Blank = "never", later: Blank = "never"): Blank {
    let blank = first;
    while (this.atComment) {
      const comment = this.comments[this.commentIndex++]!;
      const text = comment.text.trimEnd();
      const last = this.pieces.findLast(({ kind }) => kind !== "group" && kind !== "groupEnd");
      if (comment.after !== "lineBreak" && last?.kind === "text") {
        this.pieces.push({ kind: "comment", text: ` ${text}` });
      } else {
        this.pieces.push({ kind: "newline", indent, blank: this.isBlank(blank, comment) });
        this.pieces.push({ kind: "comment", text });
        blank = later;
      }
      this.copiedTo = comment.start + comment.text.length;
      for (const group of this.groups) group.mustBreak = true;
    }
    return blank;
  }

  private isBlank(blank: Blank, before: Token): boolean {
    if (blank !== "asWritten") return blank === "always";
    const gap = this.text.slice(this.copiedTo, before.start);
    return gap.indexOf("\n") !== gap.lastIndexOf("\n");
  }
}

function isTrailingComma(token: Token, next: Token | undefined): boolean {
  return token.text === "," && next !== undefined && ["]", "}", ")"].includes(next.text);
}
