// What each kind of telemetry adds to a tool call.
// npm run build && npx tsx bench/telemetry.ts [workload...]
import assert from "node:assert/strict";
import { cpus } from "node:os";
import { context, metrics, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { pino } from "pino";
import type { ExecuteBridgeOptions } from "../lib/index.js";
import { loadPackage } from "./load.js";
import { measure, type Contender } from "./measure.js";
import { tools } from "./tools.js";
import { OPERATION, workloadNamed, type Workload } from "./workloads.js";

interface Setting {
  name: string;
  options?: Partial<ExecuteBridgeOptions>;
  enter?: Contender["enter"];
}

/** Makes the SDK aggregate, and exports nothing. */
class IdleReader extends MetricReader {
  protected async onForceFlush(): Promise<void> {}
  protected async onShutdown(): Promise<void> {}
}

const tracerProvider = new BasicTracerProvider();
const meterProvider = new MeterProvider({ readers: [new IdleReader()] });
const nowhere = { write(): void {} };

function registerTracing(): () => void {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  trace.setGlobalTracerProvider(tracerProvider);
  return () => {
    trace.disable();
    context.disable();
  };
}

function registerMetering(): () => void {
  metrics.setGlobalMeterProvider(meterProvider);
  return () => metrics.disable();
}

const OFF: Setting = { name: "all off" };
// Spans have a pass of their own, at the end: AsyncLocalStorage turns on promise hooks, and
// promises stay slower for the rest of the process.
const PASSES: Setting[][] = [
  [
    { name: "pino at info", options: { logger: pino({ level: "info" }, nowhere) } },
    { name: "pino at debug", options: { logger: pino({ level: "debug" }, nowhere) } },
    { name: "trace basic", options: { trace: "basic" } },
    { name: "trace full", options: { trace: "full" } },
    { name: "metrics", enter: registerMetering },
  ],
  [{ name: "spans", enter: registerTracing }],
];

const { executeBridge, parseBridge } = await loadPackage();

async function compare(workload: Workload, settings: Setting[]): Promise<void> {
  const { source, input } = workload;
  const request = { document: parseBridge(source), operation: OPERATION, input, tools };
  const { data, traces } = await executeBridge({ ...request, trace: "basic" });
  assert.deepEqual(data, await workload.plain(input));
  assert.ok(traces.length > 0, `${workload.name} calls no tool, so it has no cost per call`);

  const contenders = [OFF, ...settings].map(({ name, options, enter }): Contender => {
    const all = { ...request, ...options };
    return { name, enter, run: () => executeBridge(all) };
  });
  const times = await measure(contenders);

  console.log(`\n${workload.name}: ${traces.length} calls a request`);
  const rows = [...times].map(([name, time]) => {
    const added = (time - times.get(OFF.name)!) / traces.length;
    return [name, { "µs a request": rounded(time), "µs added to a call": rounded(added) }];
  });
  console.table(Object.fromEntries(rows));
}

function rounded(value: number): number {
  return Number(value.toFixed(2));
}

const names = process.argv.length > 2 ? process.argv.slice(2) : ["one-call", "fanout-100"];
const chosen = names.map(workloadNamed);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const settings of PASSES) {
  for (const workload of chosen) await compare(workload, settings);
}
