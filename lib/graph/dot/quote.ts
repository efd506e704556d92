// Every piece of a user's text goes through here on its way into DOT.
import { escapeUnprintable } from "../../base/display.js";

const LINE_WIDTH = 44;
const MAX_LINES = 5;
/** As much as fits on a line, up to a space where there is one. */
const LINE = new RegExp(`.{1,${LINE_WIDTH}}(?: |$)|.{1,${LINE_WIDTH}}`, "gsu");

const ENTITIES: Record<string, string> = { "<": "&lt;", ">": "&gt;", '"': "&quot;", "]": "&#93;" };

/** A quoted DOT string. */
export function quote(text: string): string {
  return `"${escapeForGraphviz(text).replaceAll('"', '\\"')}"`;
}

/** Graphviz takes the escapes off a tooltip twice. */
export function quoteTooltip(text: string): string {
  return quote(text.replaceAll("\\", "\\\\"));
}

/** Text for an HTML-like label, wrapped, and cut short if it is very long. */
export function html(text: string): string {
  const lines: string[] = text.match(LINE) ?? [" "];
  const shown = lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), "..."] : lines;
  return shown.map(escapeHtml).join("<br/>");
}

function escapeHtml(text: string): string {
  // Graphviz cannot parse a piece of text that is a lone "]".
  return escapeForGraphviz(text).replace(/[<>"\]]/g, (character) => ENTITIES[character]!);
}

/** Graphviz gives a meaning to `\N` and its like, and to entities, in both kinds of string. */
function escapeForGraphviz(text: string): string {
  return escapeUnprintable(text).replaceAll("\\", "\\\\").replaceAll("&", "&amp;");
}
