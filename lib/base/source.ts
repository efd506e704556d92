/** The text of one .bridge file. */
export interface Source {
  filename?: string;
  text: string;
}

/** A stretch of text: `source` indexes a document's sources, and `end` is exclusive. */
export interface Span {
  source: number;
  start: number;
  end: number;
}

/** A place as people count it: from 1, and with the end included. */
export interface SourceLocation {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
}

const LINE_BREAK = /\r\n?|\n/g;
/** A terminal would act on these instead of showing them. */
const CONTROL_CHARACTER = /(?!\t)\p{Cc}/gu;
const EXCERPT_WIDTH = 120;
const lineStartsBySource = new WeakMap<Source, number[]>();

export function spanning(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

export function locate(source: Source, span: Span): SourceLocation {
  const [startLine, startColumn] = lineAndColumn(source, span.start);
  const [endLine, endColumn] = lineAndColumn(source, Math.max(span.start, span.end - 1));
  return { startLine, startColumn, endLine, endColumn };
}

/** The way back from `locate`. */
export function offsetsOf(source: Source, location: SourceLocation): Omit<Span, "source"> {
  const starts = lineStarts(source);
  const start = starts[location.startLine - 1]! + location.startColumn - 1;
  const end = starts[location.endLine - 1]! + location.endColumn;
  return { start, end: Math.min(end, source.text.length) };
}

function lineAndColumn(source: Source, offset: number): [number, number] {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return [low + 1, offset - starts[low]! + 1];
}

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (const match of source.text.matchAll(LINE_BREAK)) {
      starts.push(match.index + match[0].length);
    }
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** `file:line:column`, the form that terminals and editors turn into a link. */
export function describePlace(filename: string | undefined, location: SourceLocation): string {
  return `${filename ?? "<bridge>"}:${location.startLine}:${location.startColumn}`;
}

export function describeSpan(sources: readonly Source[], span: Span): string {
  const source = sources[span.source]!;
  return describePlace(source.filename, locate(source, span));
}

/** The place, then its line with carets under it. */
export function renderExcerpt(source: Source, location: SourceLocation): string {
  const starts = lineStarts(source);
  const lineStart = starts[location.startLine - 1] ?? source.text.length;
  const line = source.text.slice(lineStart, starts[location.startLine]).trimEnd();
  const start = location.startColumn - 1;
  const end = location.endLine === location.startLine ? location.endColumn : line.length;

  // A very long line is shown as a window around the place.
  const from = line.length > EXCERPT_WIDTH ? Math.max(0, start - EXCERPT_WIDTH / 2) : 0;
  const shown = line.slice(from, from + EXCERPT_WIDTH).replace(CONTROL_CHARACTER, "\uFFFD");
  const indent = shown.slice(0, start - from).replace(/[^\t]/g, " ");
  const carets = "^".repeat(Math.max(1, Math.min(end, from + EXCERPT_WIDTH) - start));

  const gutter = " ".repeat(String(location.startLine).length);
  return [
    `${gutter}--> ${describePlace(source.filename, location)}`,
    `${gutter} |`,
    `${location.startLine} | ${shown}`,
    `${gutter} | ${indent}${carets}`,
  ].join("\n");
}
