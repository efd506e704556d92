import { countOf, escapeUnprintable } from "../../base/display.js";
import { describePlace, locate, renderExcerpt, type SourceLocation } from "../../base/source.js";
import type { CoverageReport } from "../coverage.js";
import type { Place } from "../files/values.js";
import type { TestReport } from "../index.js";
import type { Problem, Verdict } from "../running/outcome.js";

const MAX_LOG_LINES = 5;
const MAX_QUOTED = 60;

export function reportAsText({ verdicts, coverage }: TestReport): string {
  const failed = verdicts.filter(({ problems }) => problems.length > 0);
  const recorded = verdicts.filter(({ isRecorded }) => isRecorded).length;
  const counts = [`${verdicts.length - failed.length} passed`, `${failed.length} failed`];
  if (recorded > 0) counts.push(`${recorded} recorded`);
  const warnings = verdicts.flatMap((it) =>
    it.warnings.map((one) => `warning: ${describeProblem(one)}`),
  );
  const paragraphs = [
    ...new Set(warnings),
    ...failed.map(
      (verdict) =>
        `FAILED ${verdict.name}\n\n${describeFailure(verdict).replace(/^(?=.)/gm, "  ")}`,
    ),
    ...(coverage ? describeCoverage(coverage) : []),
    `Ran ${countOf(verdicts.length, "test")}: ${counts.join(", ")}`,
  ];
  // It quotes files and upstreams, which must not get to control the terminal.
  return paragraphs.join("\n\n").replace(/[^\n\t]+/g, escapeUnprintable);
}

export function describeFailure({ problems, log }: Verdict): string {
  const lines = [...new Set(log)].slice(0, MAX_LOG_LINES).map((line) => `  ${line}`);
  const logged = lines.length > 0 ? [["The gateway logged:", ...lines].join("\n")] : [];
  return [...problems.map(describeProblem), ...logged].join("\n\n");
}

export function locationOf({ source, start, end }: Place): SourceLocation {
  return locate(source, { source: 0, start, end });
}

export function nameOfPlace(place: Place): string {
  return describePlace(place.source.filename, locationOf(place));
}

function describeProblem({ message, place, details = [] }: Problem): string {
  const excerpt = renderExcerpt(place.source, locationOf(place));
  return [message, ...details.map((line) => `  ${line}`), excerpt].join("\n");
}

function describeCoverage({ percent, items, undefinedReads }: CoverageReport): string[] {
  const missed = items.filter(({ count }) => count === 0);
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [[title, ...lines.map((line) => `  ${line}`)].join("\n")] : [];
  const ofItems = missed.map(
    ({ kind, place, name }) => `${nameOfPlace(place)}  ${kind} ${name ?? quote(place)}`,
  );
  const ofReads = undefinedReads.map((place) => `${nameOfPlace(place)}  ${quote(place)}`);
  return [
    ...section("No test reached:", ofItems),
    ...section("Undefined in every test:", ofReads),
    `Coverage: ${percent}% (${items.length - missed.length} of ${items.length} bridges and branches)`,
  ];
}

function quote({ source, start, end }: Place): string {
  const text = source.text.slice(start, end).replace(/\s+/g, " ");
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED - 1)}…` : text;
}
