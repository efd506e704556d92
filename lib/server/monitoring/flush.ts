import { setTimeout as sleep } from "node:timers/promises";
import { metrics, trace, type ProxyTracerProvider } from "@opentelemetry/api";
import { messageOf } from "../../base/values.js";
import { log } from "../log.js";

export const FLUSH_SECONDS = 5;

/** The API's providers have neither method, and an SDK's have both. */
interface Provider {
  shutdown?(): Promise<void>;
  forceFlush?(): Promise<void>;
}

/** Sends what the registered SDK still holds, whoever registered it. */
export async function flushTelemetry(): Promise<void> {
  const proxy = trace.getTracerProvider() as Partial<ProxyTracerProvider>;
  const providers = [proxy.getDelegate?.() ?? proxy, metrics.getMeterProvider()] as Provider[];
  const isLate = await Promise.race([
    Promise.all(providers.map(flush)).then(() => false),
    sleep(FLUSH_SECONDS * 1000, true),
  ]);
  if (isLate) log.warn?.(`Gave up sending the last telemetry after ${FLUSH_SECONDS} s`);
}

async function flush(provider: Provider): Promise<void> {
  try {
    // Only a shutdown also waits for an export that is already under way.
    await (provider.shutdown ? provider.shutdown() : provider.forceFlush?.());
  } catch (error) {
    log.warn?.({ err: describeExportError(error) }, "[serve] cannot send the last telemetry");
  }
}

/** A name with several addresses fails with an error for each, and no message of its own. */
export function describeExportError(error: unknown): string {
  return error instanceof AggregateError
    ? error.errors.map(messageOf).join(", ")
    : messageOf(error);
}
