import type { Diagnostic } from "../../base/diagnostic.js";
import { describePlace, locate } from "../../base/source.js";
import type { Source, SourceLocation, Span } from "../../base/source.js";
import type { Place, Problem } from "./protocol.js";

export function placeOfSpan(sources: readonly Source[], span: Span): Place {
  const source = sources[span.source]!;
  const label = describePlace(source.filename, locate(source, span));
  return { file: span.source, start: span.start, end: span.end, label };
}

export function placeOfLocation(
  sources: readonly Source[],
  filename: string | undefined,
  location: SourceLocation | undefined,
): Place | undefined {
  const file = sources.findIndex((source) => source.filename === filename);
  if (file < 0 || !location) return undefined;
  const { text } = sources[file]!;
  const lineBreaks = [...text.matchAll(/\r\n?|\n/g)];
  const lineStarts = [0, ...lineBreaks.map((match) => match.index + match[0].length)];
  return {
    file,
    start: lineStarts[location.startLine - 1]! + location.startColumn - 1,
    end: Math.min(lineStarts[location.endLine - 1]! + location.endColumn, text.length),
    label: describePlace(filename, location),
  };
}

export function problemOf(sources: readonly Source[], diagnostic: Diagnostic): Problem {
  const { severity, message, hint, filename, location } = diagnostic;
  return { severity, message, hint, place: placeOfLocation(sources, filename, location) };
}
