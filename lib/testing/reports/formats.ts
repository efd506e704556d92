// The reports that programs read.
import { XMLBuilder } from "fast-xml-parser";
import { groupBy } from "../../base/group-by.js";
import type { CoverageReport, Covered } from "../coverage.js";
import type { Place } from "../files/values.js";
import type { TestReport } from "../index.js";
import type { Problem, Verdict } from "../running/outcome.js";
import { describeFailure, locationOf, printable } from "./text.js";

export function reportAsJson({ verdicts, coverage }: TestReport): string {
  const at = (place: Place): object => ({ filename: place.source.filename, line: lineOf(place) });
  const listed = (problems: Problem[]): object[] =>
    problems.map(({ message, details = [], place }) => ({ message, details, ...at(place) }));
  const tests = verdicts.map(({ name, place, problems, warnings }) => {
    return {
      name,
      ok: problems.length === 0,
      ...at(place),
      problems: listed(problems),
      warnings: listed(warnings),
    };
  });
  const failed = tests.filter(({ ok }) => !ok).length;
  const missed = coverage?.items.filter(({ count }) => count === 0);
  const covered = coverage && {
    percent: coverage.percent,
    missed: missed!.map(({ kind, place }) => ({ kind, ...at(place) })),
    undefinedReads: coverage.undefinedReads.map(at),
  };
  return JSON.stringify(
    { passed: tests.length - failed, failed, tests, coverage: covered },
    null,
    2,
  );
}

export function reportAsJunit({ verdicts }: TestReport): string {
  const counts = (some: Verdict[]): object => ({
    "@_tests": some.length,
    "@_failures": some.filter(({ problems }) => problems.length > 0).length,
  });
  const caseOf = (verdict: Verdict): object => ({
    "@_name": printable(verdict.name),
    "@_classname": verdict.place.source.filename,
    "@_time": (verdict.milliseconds / 1000).toFixed(3),
    failure: verdict.problems.slice(0, 1).map(({ message }) => {
      return { "@_message": printable(message), "#text": printable(describeFailure(verdict)) };
    }),
  });
  const testsuite = [...byFile(verdicts)].map(([name, own]) => {
    return { "@_name": name, ...counts(own), testcase: own.map(caseOf) };
  });
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    format: true,
    suppressBooleanAttributes: false,
  });
  const declaration = { "@_version": "1.0", "@_encoding": "UTF-8" };
  return builder.build({ "?xml": declaration, testsuites: { ...counts(verdicts), testsuite } });
}

/** A bridge is a function. A line counts as run if all that begins in it has been. */
export function coverageAsLcov({ items }: CoverageReport): string {
  const records = [...byFile(items)].flatMap(([filename, own]) => {
    const bridges = own.filter(({ kind }) => kind === "bridge");
    const branches = own.filter(({ kind }) => kind !== "bridge");
    const lines = new Map<number, number>();
    for (const { place, count } of own) {
      lines.set(lineOf(place), Math.min(count, lines.get(lineOf(place)) ?? count));
    }
    const reached = (some: Covered[]): number => some.filter(({ count }) => count > 0).length;
    return [
      `SF:${filename}`,
      ...bridges.map(({ place, name }) => `FN:${lineOf(place)},${name}`),
      ...bridges.map(({ count, name }) => `FNDA:${count},${name}`),
      `FNF:${bridges.length}`,
      `FNH:${reached(bridges)}`,
      ...branches.map(({ place, count }, index) => `BRDA:${lineOf(place)},0,${index},${count}`),
      `BRF:${branches.length}`,
      `BRH:${reached(branches)}`,
      ...[...lines].map(([line, count]) => `DA:${line},${count}`),
      `LF:${lines.size}`,
      `LH:${[...lines.values()].filter(Boolean).length}`,
      "end_of_record",
    ];
  });
  return `${records.join("\n")}\n`;
}

function byFile<T extends { place: Place }>(all: T[]): Map<string, T[]> {
  return groupBy(all, ({ place }) => place.source.filename!);
}

function lineOf(place: Place): number {
  return locationOf(place).startLine;
}
