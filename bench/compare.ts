import assert from "node:assert/strict";
import { loadPackage } from "./load.js";
import { geometricMean, measure, type Contender, type MeasureOptions } from "./measure.js";
import { figure, printTable, ratio } from "./table.js";
import { tools } from "./tools.js";
import { OPERATION, type Workload } from "./workloads.js";

export const EXECUTORS = ["compiled", "interpreted"] as const;
export const HAND_WRITTEN = "hand-written";

const { executeBridge, parseBridge } = await loadPackage();

/** A workload's bridge on each executor, once it has given what the hand-written code gives. */
export async function contendersFor(workload: Workload): Promise<Contender[]> {
  const { source, input } = workload;
  const contenders: Contender[] = [{ name: HAND_WRITTEN, run: () => workload.plain(input) }];
  const expected = await workload.plain(input);
  for (const executor of EXECUTORS) {
    const options = { document: parseBridge(source), operation: OPERATION, input, tools, executor };
    const { data } = await executeBridge(options);
    assert.deepEqual(data, expected, `${workload.name} is wrong when ${executor}`);
    contenders.push({ name: executor, run: () => executeBridge(options) });
  }
  return contenders;
}

/** Times each row's contenders, and prints the executors as multiples of the hand-written code. */
export async function compare(
  rows: ReadonlyMap<string, Contender[]>,
  options?: MeasureOptions,
): Promise<void> {
  const cells: string[][] = [];
  const ratios: number[][] = [];
  for (const [name, contenders] of rows) {
    const times = await measure(contenders, options);
    const base = times.get(HAND_WRITTEN)!;
    const multiples = EXECUTORS.map((executor) => times.get(executor)! / base);
    ratios.push(multiples);
    cells.push([name, figure(base), ...multiples.map(ratio)]);
  }
  const means = EXECUTORS.map((_, column) => geometricMean(ratios.map((row) => row[column]!)));
  printTable(
    ["Workload", "Hand-written, µs", "Compiled", "Interpreted"],
    [...cells, ["Geometric mean", "", ...means.map(ratio)]],
  );
}
