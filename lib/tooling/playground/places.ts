import type { Diagnostic } from "../../base/diagnostic.js";
import { describePlace, locate, offsetsOf } from "../../base/source.js";
import type { Source, SourceLocation, Span } from "../../base/source.js";
import type { Place, Problem } from "./protocol.js";
import { shortNameOf } from "./short-name.js";

export function placeOfSpan(sources: readonly Source[], span: Span): Place {
  const source = sources[span.source]!;
  const label = labelOf(sources, source, locate(source, span));
  return { file: span.source, start: span.start, end: span.end, label };
}

export function placeOfLocation(
  sources: readonly Source[],
  filename: string | undefined,
  location: SourceLocation | undefined,
): Place | undefined {
  const file = sources.findIndex((source) => source.filename === filename);
  if (file < 0 || !location) return undefined;
  const source = sources[file]!;
  return { file, ...offsetsOf(source, location), label: labelOf(sources, source, location) };
}

function labelOf(sources: readonly Source[], { filename }: Source, at: SourceLocation): string {
  return describePlace(filename && shortNameOf(filename, sources), at);
}

export function problemOf(sources: readonly Source[], diagnostic: Diagnostic): Problem {
  const { severity, message, hint, filename, location } = diagnostic;
  return { severity, message, hint, place: placeOfLocation(sources, filename, location) };
}
