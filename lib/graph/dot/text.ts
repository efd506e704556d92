// Every piece of a user's text goes through here on its way into DOT.

const LINE_WIDTH = 44;
const MAX_LINES = 5;
/** As much as fits on a line, up to a space where there is one. */
const LINE = new RegExp(`.{1,${LINE_WIDTH}}(?: |$)|.{1,${LINE_WIDTH}}`, "gsu");
/** What XML refuses, or what would break or reorder a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\uFFFE\uFFFF]/gu;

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

export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function describeDuration(ms: number): string {
  return ms < 1000 ? `${ms.toFixed(ms < 1 ? 2 : 1)} ms` : `${(ms / 1000).toFixed(2)} s`;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** What bulk and paged calls add to a trace, summed: `batch of 7 keys, 3 pages`. Or else "". */
export function describeWork(calls: readonly { batchSize?: number; pages?: number }[]): string {
  const batches = calls.filter(({ batchSize }) => batchSize !== undefined);
  const keys = batches.reduce((sum, { batchSize = 0 }) => sum + batchSize, 0);
  const pageCount = calls.reduce((sum, { pages = 0 }) => sum + pages, 0);
  const batch = batches.length === 1 ? "batch of" : `${batches.length} batches with`;
  const facts = [
    batches.length > 0 && `${batch} ${countOf(keys, "key")}`,
    pageCount > 0 && countOf(pageCount, "page"),
  ];
  return facts.filter(Boolean).join(", ");
}
