// The race's tables. Every row is shown, whoever wins it.
import { geometricMean, median } from "../measure.js";
import { figure, printTable, ratio } from "../table.js";
import type { Row } from "./blog.js";
import { NAMES, type ServerName } from "./servers.js";
import type { Figures } from "./turn.js";

export interface Result<Name extends string = ServerName> {
  row: Row;
  rounds: Map<Name, Figures[]>;
}

const TITLES: Record<keyof Figures, string> = {
  requestsPerSecond: "Requests a second",
  cpuMicroseconds: "CPU for a request, µs",
  upstreamCalls: "Upstream calls for a request",
};

export function report(results: Result[]): void {
  for (const key of Object.keys(TITLES) as (keyof Figures)[]) {
    const rows = results.map((result) => [
      result.row.label,
      ...NAMES.map((name) => figure(medianOf(result, name, key))),
    ]);
    console.log();
    printTable([TITLES[key], ...NAMES], rows);
  }
  console.log();
  printRatios(results);
}

function printRatios(results: Result[]): void {
  const [ours, ...rivals] = NAMES;
  const rate = (result: Result, name: ServerName): number =>
    medianOf(result, name, "requestsPerSecond");
  const line = (label: string, over: Result[]): string[] => [
    label,
    ...rivals.map((rival) =>
      ratio(geometricMean(over.map((result) => rate(result, ours) / rate(result, rival)))),
    ),
  ];

  const lines = results.map((result) => line(result.row.label, [result]));
  const unshared = results.filter(({ row }) => row.hasTokenEach);
  if (unshared.length > 0) lines.push(line("Geometric mean, a token each", unshared));
  lines.push(line("Geometric mean", results));
  printTable([`${ours}'s rate over that of`, ...rivals], lines);
}

export function medianOf<Name extends string>(
  { rounds }: Result<Name>,
  name: Name,
  key: keyof Figures,
): number {
  return median(rounds.get(name)!.map((figures) => figures[key]));
}
