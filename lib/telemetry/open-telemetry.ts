// Finding the registered SDK. It may be registered or replaced at any time, and a meter that was
// taken before then stays a no-op for good, so we watch the providers and not what they gave us.
import { createNoopMeter, metrics, ProxyTracerProvider, trace } from "@opentelemetry/api";
import type { MeterProvider, Tracer, TracerProvider } from "@opentelemetry/api";

/** Dashboards made for stackables/bridge filter on this name. */
const SCOPE = "@stackables/bridge";

const NO_TRACING = new ProxyTracerProvider().getDelegate();

type Measure = (value: number, attributes: Record<string, string>) => void;

export interface Instruments {
  calls: { add: Measure };
  errors: { add: Measure };
  duration: { record: Measure };
}

export interface Sdk {
  tracer: Tracer | undefined;
  instruments: Instruments | undefined;
}

let knownTracing: TracerProvider | undefined;
let knownMetering: MeterProvider | undefined;
let sdk: Sdk | undefined;

/** Where all copies of the API keep their providers. It is unset until something registers. */
const REGISTRY = Symbol.for("opentelemetry.js.api.1");

/** Undefined while neither spans nor metrics would go anywhere. */
export function registeredSdk(): Sdk | undefined {
  return (globalThis as { [REGISTRY]?: object })[REGISTRY] && currentSdk();
}

/** A gateway has instruments of its own, and leaves the one global meter provider to the user. */
export function withInstruments(
  sdk: Sdk | undefined,
  own: Instruments | undefined,
): Sdk | undefined {
  return own ? { tracer: sdk?.tracer, instruments: both(sdk?.instruments, own) } : sdk;
}

function currentSdk(): Sdk | undefined {
  const proxy = trace.getTracerProvider() as Partial<ProxyTracerProvider> & TracerProvider;
  const tracing = proxy.getDelegate?.() ?? proxy;
  const metering = metrics.getMeterProvider();
  if (tracing !== knownTracing || metering !== knownMetering) connect(tracing, metering);
  return sdk;
}

function connect(tracing: TracerProvider, metering: MeterProvider): void {
  knownTracing = tracing;
  knownMetering = metering;
  const tracer = tracing === NO_TRACING ? undefined : tracing.getTracer(SCOPE);
  const instruments = instrumentsOf(metering);
  sdk = tracer || instruments ? { tracer, instruments } : undefined;
}

function both(first: Instruments | undefined, second: Instruments): Instruments {
  if (!first) return second;
  const all = [first, second];
  return {
    calls: { add: (...measure) => all.forEach(({ calls }) => calls.add(...measure)) },
    errors: { add: (...measure) => all.forEach(({ errors }) => errors.add(...measure)) },
    duration: {
      record: (...measure) => all.forEach(({ duration }) => duration.record(...measure)),
    },
  };
}

function instrumentsOf(metering: MeterProvider): Instruments | undefined {
  const meter = metering.getMeter(SCOPE);
  if (meter === createNoopMeter()) return undefined;
  return {
    calls: meter.createCounter("bridge.tool.calls", { description: "Calls of tool functions" }),
    errors: meter.createCounter("bridge.tool.errors", { description: "Tool calls that failed" }),
    duration: meter.createHistogram("bridge.tool.duration", {
      description: "How long tool calls took",
      unit: "ms",
    }),
  };
}
