// How the time of a request grows at ten times the size.
import { contendersFor, HAND_WRITTEN } from "./compare.js";
import { measure } from "./measure.js";
import { chain, list, wide } from "./shapes.js";
import { figure, printTable, ratio } from "./table.js";
import type { Workload } from "./workloads.js";

interface Shape {
  make(size: number): Workload;
  size: number;
  /** Requests before the timing. A time would give the large size, or a busy machine, too few. */
  warmUps: number;
  withHandWritten?: boolean;
}

const SHAPES: Shape[] = [
  // Their generated code is many functions, each run once a request, so V8 optimises it late.
  { make: wide, size: 50, warmUps: 10_000 },
  { make: chain, size: 50, warmUps: 10_000 },
  { make: list, size: 1000, warmUps: 50, withHandWritten: true },
];

const rows: string[][] = [];
for (const { make, size, warmUps, withHandWritten } of SHAPES) {
  const workload = make(size);
  const smallOnes = await contendersFor(workload);
  const largeOnes = await contendersFor(make(size * 10));
  for (const [index, { name, run }] of smallOnes.entries()) {
    if (name === HAND_WRITTEN && !withHandWritten) continue;
    const pair = [
      { name: "small", run },
      { name: "large", run: largeOnes[index]!.run },
    ];
    for (const contender of pair) {
      for (let count = 0; count < warmUps; count++) await contender.run();
    }
    const times = await measure(pair);
    const [small, large] = [times.get("small")!, times.get("large")!];
    const label = `${workload.name}, ${name}`;
    rows.push([label, figure(size), figure(small), figure(large), ratio(large / small)]);
  }
}
printTable(["Shape", "n", "At n, µs", "At 10n, µs", "Growth"], rows);
