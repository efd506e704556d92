import { stringifyJson } from "../../base/json.js";

const MAX_LINE_LENGTH = 56;
/** JSON has no line break inside a string, so only layout is touched. */
const INNERMOST_BLOCK = /[{[]\n[^{}[\]]*\n *[}\]]/g;

/** Indented JSON in which a short object or list takes one line, since the panes are small. */
export function showJson(value: unknown): string {
  return stringifyJson(value, 2).replace(INNERMOST_BLOCK, (block) => {
    const line = block.replace(/\n */g, " ");
    return line.length <= MAX_LINE_LENGTH ? line : block;
  });
}
