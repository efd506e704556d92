// How the time of a request grows at ten times the size.
import { contendersFor, HAND_WRITTEN } from "./compare.js";
import { measure } from "./measure.js";
import { chain, list, wide } from "./shapes.js";
import { figure, printTable, ratio } from "./table.js";
import type { Workload } from "./workloads.js";

// Generated code for a large bridge is many functions, each run once a request, so V8 needs
// thousands of requests to optimise it. A shorter warm-up would time V8's tiers, and not growth.
const WARM_UP_MS = 4000;

const SHAPES: { make(size: number): Workload; size: number; withHandWritten?: boolean }[] = [
  { make: wide, size: 50 },
  { make: chain, size: 50 },
  // Long lists outlive the young generation, which slows any code down.
  { make: list, size: 1000, withHandWritten: true },
];

const rows: string[][] = [];
for (const { make, size, withHandWritten } of SHAPES) {
  const workload = make(size);
  const smallOnes = await contendersFor(workload);
  const largeOnes = await contendersFor(make(size * 10));
  for (const [index, { name, run }] of smallOnes.entries()) {
    if (name === HAND_WRITTEN && !withHandWritten) continue;
    const pair = [
      { name: "small", run },
      { name: "large", run: largeOnes[index]!.run },
    ];
    const times = await measure(pair, { warmUpMs: WARM_UP_MS });
    const [small, large] = [times.get("small")!, times.get("large")!];
    const label = `${workload.name}, ${name}`;
    rows.push([label, figure(size), figure(small), figure(large), ratio(large / small)]);
  }
}
printTable(["Shape", "n", "At n, µs", "At 10n, µs", "Growth"], rows);
