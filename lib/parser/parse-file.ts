import { didYouMean } from "../base/suggest.js";
import { Cursor } from "./cursor.js";
import { tokenize } from "./lexer.js";
import { parseConstant } from "./parse-literal.js";
import { parseBody } from "./parse-statement.js";
import { parseToolName, parseVersion, startsWire } from "./parse-with.js";
import type { Problems } from "./problems.js";
import { bracesBalance, skipToNextBlock } from "./recovery.js";
import type {
  Block,
  BridgeBlock,
  ConstBlock,
  DefineBlock,
  File,
  Name,
  ToolBlock,
} from "./syntax.js";

const BLOCK_RULES = new Map<string, (cursor: Cursor) => Block>([
  ["bridge", parseBridgeBlock],
  ["tool", parseToolBlock],
  ["define", parseDefineBlock],
  ["const", parseConstBlock],
]);

/** File: ( `version` Version )? Block* */
export function parseFile(source: number, problems: Problems): File {
  const { tokens, comments } = tokenize(problems.sources[source]!.text);
  const cursor = new Cursor(tokens, (start, end) => ({ source, start, end }), {
    problems,
    nesting: 0,
    operands: 0,
    bracesBalance: bracesBalance(tokens),
  });
  const file: File = {
    blocks: [],
    comments: comments.map((token) => ({ text: token.text, span: cursor.spanOf(token) })),
  };

  while (cursor.token.kind !== "end") {
    const start = cursor.index;
    try {
      if (start === 0 && cursor.atKeyword("version")) file.version = parseFileVersion(cursor);
      else file.blocks.push(parseBlock(cursor));
    } catch (thrown) {
      cursor.recoverFrom(thrown);
      cursor.index = start + 1;
      skipToNextBlock(cursor);
    }
  }
  return file;
}

function parseFileVersion(cursor: Cursor): Name {
  const first = cursor.advance();
  const version = parseVersion(cursor);
  const [major, minor = 0] = version.text.split(".").map(Number);
  if (major !== 1 || !(minor <= 5)) {
    cursor.report(`Unsupported version ${version.text}`, version.span, "Use 1.0 to 1.5.");
  }
  return { text: version.text, span: cursor.spanFrom(first) };
}

function parseBlock(cursor: Cursor): Block {
  const rule = BLOCK_RULES.get(cursor.token.text.toLowerCase());
  if (rule) return rule(cursor);
  throw cursor.unexpected('"bridge", "tool", "define" or "const"', hintOutsideBlocks(cursor));
}

function hintOutsideBlocks(cursor: Cursor): string | undefined {
  if (cursor.atKeyword("version")) return "The version must come first in the file.";
  if (cursor.at("}") || cursor.at(".") || cursor.atKeyword("with") || startsWire(cursor)) {
    return 'This is outside every block. Look for a "}" too many, or a "{" too few.';
  }
  return didYouMean(cursor.token.text, [...BLOCK_RULES.keys(), "version"]);
}

/** Bridge: `bridge` Name `.` Name ( Body | `with` ToolName ) */
function parseBridgeBlock(cursor: Cursor): BridgeBlock {
  const first = cursor.advance();
  const name = cursor.expectDottedName("a type and a field, such as Query.user");
  if (name.text.split(".").length !== 2) {
    cursor.report(
      `A bridge is named after a type and a field, not "${name.text}"`,
      name.span,
      `Write it like Query.${name.text.split(".").at(-1)}.`,
    );
  }
  if (cursor.at("(")) {
    throw cursor.unexpected('"{"', 'A bridge lists no arguments. It reads them "with input as i".');
  }
  // The short form names no handle, so this is the first line of a body.
  if (cursor.atKeyword("with") && cursor.atKeyword("as", 2)) throw cursor.missing('"{"');
  const content = cursor.acceptKeyword("with")
    ? { passthrough: parseToolName(cursor) }
    : { body: parseBody(cursor) };
  return { kind: "bridge", name, ...content, span: cursor.spanFrom(first) };
}

/** Tool: `tool` DottedName `from` ToolName Body? */
function parseToolBlock(cursor: Cursor): ToolBlock {
  const first = cursor.advance();
  const name = cursor.expectDottedName("a name for the tool");
  if (!cursor.acceptKeyword("from")) {
    throw cursor.unexpected('"from"', `Say what it calls: tool ${name.text} from std.httpCall`);
  }
  const base = parseToolName(cursor);
  const body = cursor.at("{") ? parseBody(cursor) : undefined;
  return { kind: "tool", name, base, body, span: cursor.spanFrom(first) };
}

/** Define: `define` DottedName Body */
function parseDefineBlock(cursor: Cursor): DefineBlock {
  const first = cursor.advance();
  const name = cursor.expectDottedName("a name for the define");
  return { kind: "define", name, body: parseBody(cursor), span: cursor.spanFrom(first) };
}

/** Const: `const` Name `=` Constant */
function parseConstBlock(cursor: Cursor): ConstBlock {
  const first = cursor.advance();
  const name = cursor.expectName("a name for the constant");
  cursor.expect("=");
  return { kind: "const", name, value: parseConstant(cursor), span: cursor.spanFrom(first) };
}
