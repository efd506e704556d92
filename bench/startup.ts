// The time to parse a file, and that of its first request, which plans it and generates its code.
import assert from "node:assert/strict";
import { EXECUTORS } from "./compare.js";
import { loadPackage } from "./load.js";
import { median } from "./measure.js";
import { wide } from "./shapes.js";
import { figure, printTable } from "./table.js";
import { listOf, tools } from "./tools.js";
import { OPERATION } from "./workloads.js";

const SIZES = [10, 100, 1000];
const WARM_UPS = 10;
const SAMPLES = 15;

const { executeBridge, parseBridge } = await loadPackage();

/** Milliseconds to parse, then for the first request on each executor. */
async function sample(size: number, round: number): Promise<number[]> {
  // New field names each round, or V8 would reuse what it compiled from the same generated code.
  const { source, plain } = wide(size, `r${round}_`);
  const expected = await plain(undefined);

  const parseStart = performance.now();
  parseBridge(source);
  const times = [performance.now() - parseStart];

  for (const executor of EXECUTORS) {
    const document = parseBridge(source);
    const start = performance.now();
    const { data } = await executeBridge({ document, operation: OPERATION, tools, executor });
    times.push(performance.now() - start);
    assert.deepEqual(data, expected);
  }
  return times;
}

const rows: string[][] = [];
for (const size of SIZES) {
  const samples: number[][] = [];
  for (let round = 0; round < WARM_UPS + SAMPLES; round++) samples.push(await sample(size, round));
  const kept = samples.slice(WARM_UPS);
  const medians = listOf(kept[0]!.length, (column) => median(kept.map((times) => times[column]!)));
  rows.push([`${figure(size)} calls`, ...medians.map(figure)]);
}
printTable(["Bridge", "Parse, ms", "First call compiled, ms", "First call interpreted, ms"], rows);
