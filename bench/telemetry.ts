// What each kind of telemetry adds to a tool call.
import assert from "node:assert/strict";
import { context, metrics, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { pino } from "pino";
import type { ExecuteBridgeOptions } from "../lib/index.js";
import { loadPackage } from "./load.js";
import { measure, type Contender } from "./measure.js";
import { printTable } from "./table.js";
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

/** The microseconds that each setting adds to a call. */
async function costsIn(workload: Workload, settings: Setting[]): Promise<number[]> {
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
  return settings.map(({ name }) => (times.get(name)! - times.get(OFF.name)!) / traces.length);
}

const rows: string[][] = [];
for (const settings of PASSES) {
  const alone = await costsIn(workloadNamed("one-call"), settings);
  const amongMany = await costsIn(workloadNamed("fanout-100"), settings);
  for (const [index, { name }] of settings.entries()) {
    rows.push([name, alone[index]!.toFixed(1), amongMany[index]!.toFixed(1)]);
  }
}
printTable(["Turned on", "As the only call, µs", "As one of 101, µs"], rows);
