// The access log, metrics and traces. Each is loaded, and wraps the listener, only if it is on.
import { registeredSdk } from "../../telemetry/open-telemetry.js";
import type { Listener } from "../http/server.js";
import type { ServeOptions } from "../options.js";
import type { LifecycleReporter } from "../lifecycle-reporter.js";
import { accessLog } from "./access-log.js";
import { observing, type OnEnd, type StartSpan } from "./exchange.js";
import { otlpProtocol } from "./otlp-settings.js";

export type Decorator = (listener: Listener) => Listener;

/** Call it once the tools are loaded, since their module may register an SDK. */
export async function startMonitoring(
  options: ServeOptions,
  reporter: LifecycleReporter,
): Promise<Decorator> {
  const metrics = options.metrics
    ? (await import("./metrics.js")).startMetrics(reporter)
    : undefined;
  const startSpan = await startTracing();
  const onEnd: OnEnd[] = [];
  if (options.accessLog) onEnd.push(accessLog());
  if (metrics) onEnd.push(metrics.record);
  if (!startSpan && onEnd.length === 0) return (listener) => listener;

  return (listener) => {
    const observed = observing(listener, onEnd, startSpan);
    return metrics ? metrics.route(observed) : observed;
  };
}

async function startTracing(): Promise<StartSpan | undefined> {
  const isUsersSdk = registeredSdk()?.tracer !== undefined;
  if (!isUsersSdk) {
    const protocol = otlpProtocol(process.env);
    if (protocol === undefined) return undefined;
    await (await import("./otlp-sdk.js")).registerSdk(protocol);
  }
  (await import("./propagation.js")).propagateContext(isUsersSdk);
  return (await import("./server-span.js")).serverSpans();
}
