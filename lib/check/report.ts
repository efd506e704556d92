// The two forms in which `bridgeflow check` prints what it found.
import { renderDiagnostic, type Diagnostic } from "../base/diagnostic.js";
import { countOf, escapeUnprintable } from "../base/display.js";
import type { Source } from "../base/source.js";

/** A file that cannot be read has no place in it. */
export type ReportedProblem = Omit<Diagnostic, "location"> & Partial<Pick<Diagnostic, "location">>;

export interface Report {
  sources: Source[];
  /** The files of the schema that problems point into. */
  schemaSources?: Source[];
  problems: ReportedProblem[];
}

export function countProblems({ problems }: Report, severity: Diagnostic["severity"]): number {
  return problems.filter((problem) => problem.severity === severity).length;
}

export function reportAsJson(report: Report): string {
  const problems = report.problems.map((problem) => {
    const { severity, code, message, hint, filename, location, affects } = problem;
    const place = { filename: filename ?? null, location: location ?? null };
    return { severity, code, message, hint: hint ?? null, ...place, affects };
  });
  const errors = countProblems(report, "error");
  const warnings = countProblems(report, "warning");
  return JSON.stringify({ files: report.sources.length, errors, warnings, problems }, null, 2);
}

export function reportAsText(report: Report): string {
  const quoted = [...report.sources, ...(report.schemaSources ?? [])];
  const sources = new Map(quoted.map((source) => [source.filename, source]));
  const paragraphs = report.problems.map((problem) => {
    const { severity, code, message, filename, location } = problem;
    const body = location
      ? renderDiagnostic({ ...problem, location }, sources.get(filename)!)
      : message;
    return `${severity}[${code}]: ${body}`;
  });
  const errors = countOf(countProblems(report, "error"), "error");
  const warnings = countOf(countProblems(report, "warning"), "warning");
  const found = paragraphs.length === 0 ? "no problems" : `${errors}, ${warnings}`;
  const summary = `Checked ${countOf(report.sources.length, "file")}: ${found}`;
  // Messages quote the files, which must not get to control the terminal.
  return [...paragraphs, summary].join("\n\n").replace(/[^\n\t]+/g, escapeUnprintable);
}
