import { context, metrics, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from "@opentelemetry/sdk-metrics";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";

const providers = [];

/** Registers a real SDK with in-memory exporters. A suite that calls it must call `stopSdk`. */
export function startSdk({ withSpans = true, withMetrics = true } = {}) {
  const spanExporter = new InMemorySpanExporter();
  const metricExporter = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
  const tracing = new BasicTracerProvider({
    spanProcessors: [new SimpleSpanProcessor(spanExporter)],
  });
  const metering = new MeterProvider({
    readers: [new PeriodicExportingMetricReader({ exporter: metricExporter })],
  });
  providers.push(tracing, metering);

  unregister();
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  if (withSpans) trace.setGlobalTracerProvider(tracing);
  if (withMetrics) metrics.setGlobalMeterProvider(metering);

  const sdk = {
    /** The spans that have ended, in that order. */
    spans: () => spanExporter.getFinishedSpans(),
    spanTools: () => sdk.spans().map(toolOf),
    async metric(name) {
      await metering.forceFlush();
      const scopes = metricExporter.getMetrics().at(-1)?.scopeMetrics ?? [];
      const ours = scopes.find(({ scope }) => scope.name === "@stackables/bridge");
      return ours?.metrics.find(({ descriptor }) => descriptor.name === name);
    },
    /** A counter's values, or a histogram's counts, by tool. */
    async counts(name) {
      const points = (await sdk.metric(name))?.dataPoints ?? [];
      return Object.fromEntries(
        points.map((point) => [toolOf(point), point.value.count ?? point.value]),
      );
    },
  };
  return sdk;
}

export async function stopSdk() {
  unregister();
  await Promise.all(providers.splice(0).map((provider) => provider.shutdown()));
}

function unregister() {
  trace.disable();
  metrics.disable();
  context.disable();
}

export const toolOf = ({ attributes }) => attributes["bridge.tool.name"];

/** A logger that keeps each line as `{ level, fields, message }`. */
export function listLogger() {
  const lines = [];
  const method = (level) => (fields, message) => lines.push({ level, fields, message });
  return {
    lines,
    debug: method("debug"),
    info: method("info"),
    warn: method("warn"),
    error: method("error"),
  };
}

/** A body that calls the tool `t` with the request's input, and returns its result. */
export const CALL_T = "with t\nt <- i\no <- t";
