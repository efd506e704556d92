import { countOf, escapeUnprintable, shortened } from "../../base/display.js";
import { describePlace, locate, renderExcerpt, type SourceLocation } from "../../base/source.js";
import type { CoverageReport } from "../coverage.js";
import type { Place } from "../files/values.js";
import type { TestReport } from "../index.js";
import type { Problem, Verdict } from "../running/outcome.js";

const MAX_LOG_LINES = 12;
const MAX_READS = 5;
const MAX_QUOTED = 60;

export function reportAsText({ verdicts, coverage }: TestReport): string {
  const failed = verdicts.filter(({ problems }) => problems.length > 0);
  const recorded = verdicts.filter(({ isRecorded }) => isRecorded).length;
  const counts = [`${verdicts.length - failed.length} passed`, `${failed.length} failed`];
  if (recorded > 0) counts.push(`${recorded} recorded`);
  const warnings = verdicts.flatMap((verdict) => verdict.warnings);
  const paragraphs = [
    ...new Set(warnings.map((warning) => `warning: ${describeProblem(warning)}`)),
    ...failed.map((verdict) => `FAILED ${verdict.name}\n\n${indented(describeFailure(verdict))}`),
    ...(coverage ? describeCoverage(coverage) : []),
    `Ran ${countOf(verdicts.length, "test")}: ${counts.join(", ")}`,
  ];
  return printable(paragraphs.join("\n\n"));
}

/** A report quotes files and upstreams, which must not get to control a terminal or to break XML. */
export function printable(text: string): string {
  return text.replace(/[^\n\t]+/g, escapeUnprintable);
}

export function describeFailure({ problems, log, undefinedReads }: Verdict): string {
  const reads = new Set(undefinedReads.map(describeRead));
  return [
    ...problems.map(describeProblem),
    ...section("The gateway logged:", [...new Set(log)].slice(0, MAX_LOG_LINES)),
    ...section("These reads were undefined:", [...reads].slice(0, MAX_READS)),
  ].join("\n\n");
}

export function locationOf({ source, start, end }: Place): SourceLocation {
  return locate(source, { source: 0, start, end });
}

function nameOfPlace(place: Place): string {
  return describePlace(place.source.filename, locationOf(place));
}

function describeProblem({ message, place, details = [] }: Problem): string {
  const excerpt = renderExcerpt(place.source, locationOf(place));
  return [message, ...details.map(indented), excerpt].join("\n");
}

function describeCoverage({ percent, items, undefinedReads }: CoverageReport): string[] {
  const missed = items.filter(({ count }) => count === 0);
  const ofItems = missed.map(
    ({ kind, place, name }) => `${nameOfPlace(place)}  ${kind} ${name ?? quote(place)}`,
  );
  return [
    ...section("No test reached:", ofItems),
    ...section("Undefined in every test:", undefinedReads.map(describeRead)),
    `Coverage: ${percent}% (${items.length - missed.length} of ${items.length} bridges and branches)`,
  ];
}

/** No paragraph, if it has no lines. */
function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [[title, ...lines.map(indented)].join("\n")] : [];
}

function indented(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

function describeRead(place: Place): string {
  return `${nameOfPlace(place)}  ${quote(place)}`;
}

function quote({ source, start, end }: Place): string {
  const text = source.text.slice(start, end).replace(/\s+/g, " ");
  return shortened(text, MAX_QUOTED);
}
