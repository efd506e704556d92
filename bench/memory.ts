// The heap that each element of a list takes, while its call is in flight and in the result.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { EXECUTORS, HAND_WRITTEN } from "./compare.js";
import { loadPackage } from "./load.js";
import { median } from "./measure.js";
import { list } from "./shapes.js";
import { figure, printTable } from "./table.js";
import { tools, type Seller } from "./tools.js";
import { OPERATION } from "./workloads.js";

const ELEMENTS = 50_000;
const SAMPLES = 5;

let gate = Promise.resolve();
let callsMade = 0;

async function seller(input: { id: number }): Promise<Seller> {
  callsMade++;
  await gate;
  return tools.seller(input);
}

/** Waits first, so that calls in flight have their timers, and finished ones have let go. */
async function heapInUse(): Promise<number> {
  assert.ok(globalThis.gc, "This suite needs --expose-gc: run `npm run bench -- memory`");
  await sleep(50);
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const { executeBridge, parseBridge } = await loadPackage();
const { source, input, plain } = list(ELEMENTS, seller);
const expected = await plain(input!);

async function sample(run: () => Promise<unknown>): Promise<{ waiting: number; done: number }> {
  let open = (): void => {};
  gate = new Promise((resolve) => (open = resolve));
  callsMade = 0;

  const before = await heapInUse();
  const running = run();
  const waiting = await heapInUse();
  assert.equal(callsMade, ELEMENTS);
  open();
  const result = await running;
  const done = await heapInUse();
  assert.deepEqual(result, expected);
  return { waiting: (waiting - before) / ELEMENTS, done: (done - before) / ELEMENTS };
}

const runs = new Map([[HAND_WRITTEN, (): Promise<unknown> => plain(input!)]]);
for (const executor of EXECUTORS) {
  const document = parseBridge(source);
  const options = { document, operation: OPERATION, input, tools: { seller }, executor };
  runs.set(executor, async () => (await executeBridge(options)).data);
}

const rows: string[][] = [];
for (const [name, run] of runs) {
  const samples = [];
  for (let round = 0; round < SAMPLES; round++) samples.push(await sample(run));
  const waiting = median(samples.map((bytes) => bytes.waiting));
  const done = median(samples.map((bytes) => bytes.done));
  rows.push([name, figure(Math.round(waiting)), figure(Math.round(done))]);
}
printTable(["Code", "Waiting for its call, bytes", "In the result, bytes"], rows);
