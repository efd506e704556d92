import type { Source } from "../../base/source.js";
import { hasFields } from "../../base/values.js";
import { parseFile } from "../../parser/parse-file.js";
import { Problems } from "../../parser/problems.js";
import type { File, With } from "../../parser/syntax.js";
import { childrenOf, walk, type SyntaxNode } from "../../parser/walk.js";
import { layOut } from "./layout.js";
import { printFile } from "./print-file.js";
import { Writer, type Leads } from "./writer.js";

/**
 * The text in the canonical layout, or a `BridgeSyntaxError`. Names are not resolved, as they may
 * be defined in other files. A byte-order mark stays, and so does CRLF if the first line has it.
 */
export function formatSource({ filename, text: written }: Source): string {
  const mark = written.startsWith("\uFEFF") ? "\uFEFF" : "";
  const usesCrlf = /^[^\r\n]*\r\n/.test(written);
  // Inside a string too, every kind of line break means "\n".
  const text = written.slice(mark.length).replace(/\r\n?/g, "\n");

  const { file, problems } = parse({ filename, text });
  if (!file) throw problems.toError();

  const formatted = print(file, new Writer(text), filename ?? "this text");
  return mark + (usesCrlf ? formatted.replaceAll("\n", "\r\n") : formatted);
}

/**
 * The text of a tree that was built and not parsed. Its spans may all be one.
 * It must be as the parser would give it: with a node for each pair of parentheses, for one.
 */
export function formatTree({ version, blocks }: Omit<File, "comments">, leads?: Leads): string {
  // A parsed tree may be given too, and without its text its comments cannot be printed.
  return print({ version, blocks }, new Writer("", leads), "this tree");
}

function print(file: Omit<File, "comments"> & Partial<File>, writer: Writer, name: string): string {
  printFile(writer, file);
  const formatted = layOut(writer.pieces);

  const result = parse({ text: formatted }).file;
  if (!result || !haveSameMeaning({ comments: result.comments, ...file }, result)) {
    throw new Error(
      `Cannot format ${name} without changing its meaning. This is a fault in the formatter.`,
    );
  }
  return formatted;
}

/** There is no `file` if there are problems. */
function parse(source: Source): { file?: File; problems: Problems } {
  const problems = new Problems([source]);
  const file = problems.withinLimits(() => parseFile(0, problems));
  return { file: problems.isEmpty ? file : undefined, problems };
}

/** Whether two syntax trees have the same nodes and comments, wherever in the text they stand. */
export function haveSameMeaning(a: File, b: File): boolean {
  return fingerprint(a) === fingerprint(b);
}

/** Node by node, since `JSON.stringify` of a whole deep tree would overflow the stack. */
function fingerprint({ version, blocks, comments }: File): string {
  const remarks = comments.map(({ text }) => text.trimEnd());
  const nodes = blocks.flatMap((block) => [...walk(block)]).map(describeNode);
  return JSON.stringify([version?.text, nodes, remarks]);
}

function describeNode(node: SyntaxNode): string {
  const children = new Set<unknown>(childrenOf(node));
  return JSON.stringify(node, function (this: unknown, key, value: unknown): unknown {
    if (children.has(value)) return "child";
    return inKeyOrder(withoutLayout(this as Partial<With>, key, value));
  });
}

/** A tree that was built may list a node's fields in another order than the parser does. */
function inKeyOrder(value: unknown): unknown {
  if (!hasFields(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function withoutLayout(holder: Partial<With>, key: string, value: unknown): unknown {
  if (key === "span") return undefined;
  // Written out, because the user's JSON may have a key named "span" too.
  if (key === "value" && (holder.kind as string) === "literal") return JSON.stringify(value);
  if (key === "name" && holder.builtIn && holder.as) {
    return { ...holder.name, text: holder.builtIn };
  }
  return value;
}
