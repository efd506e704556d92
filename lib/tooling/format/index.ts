import { parseFile } from "../../parser/parse-file.js";
import { Problems } from "../../parser/problems.js";
import type { File } from "../../parser/syntax.js";
import type { Source } from "../../base/source.js";
import { layOut } from "./layout.js";
import { printFile } from "./print-file.js";
import { haveSameMeaning } from "./same-meaning.js";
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
