// The metrics and the traces of `serve`. Each is loaded only if it is on.
import type { StartSpan } from "../../gateway/monitoring/observe.js";
import type { GatewayParts, Monitors } from "../../gateway/parts.js";
import { registeredSdk } from "../../telemetry/open-telemetry.js";
import type { LifecycleReporter } from "../lifecycle-reporter.js";
import { log } from "../log.js";
import { otlpProtocol } from "./otlp-settings.js";

/** Call it once the tools are loaded, since their module may register an SDK. */
export async function startMonitoring(
  { settings, work }: Pick<GatewayParts, "settings" | "work">,
  reporter: LifecycleReporter,
): Promise<Monitors> {
  const metrics = settings.metrics ? await import("./metrics.js") : undefined;
  return {
    ...metrics?.startMetrics(log, work, reporter.shareMetrics),
    startSpan: await startTracing(),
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
