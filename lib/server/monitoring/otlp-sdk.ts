// The SDK that `serve` registers if the user has none. Its parts read their own OTEL_* variables.
import { diag, DiagLogLevel, trace, type DiagLogger } from "@opentelemetry/api";
import { diagLogLevelFromString, setGlobalErrorHandler } from "@opentelemetry/core";
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { log } from "../log.js";
import { describeExportError } from "./flush.js";
import type { OtlpProtocol } from "./otlp-settings.js";

/** OpenTelemetry's specification lets these have any case, but the SDK takes only lower case. */
const CHOICES = [
  "OTEL_TRACES_SAMPLER",
  "OTEL_EXPORTER_OTLP_COMPRESSION",
  "OTEL_EXPORTER_OTLP_TRACES_COMPRESSION",
];

export async function registerSdk(protocol: OtlpProtocol): Promise<void> {
  for (const name of CHOICES) process.env[name] &&= process.env[name].toLowerCase();
  logProblems();
  const { OTLPTraceExporter } = await (protocol === "http/json"
    ? import("@opentelemetry/exporter-trace-otlp-http")
    : import("@opentelemetry/exporter-trace-otlp-proto"));
  // Only the environment is read. The detectors for clouds would call their metadata services.
  const resource = defaultResource()
    .merge(resourceFromAttributes({ "service.name": "bridgeflow", "process.pid": process.pid }))
    .merge(detectResources({ detectors: [envDetector] }));
  const spanProcessors = [new BatchSpanProcessor(new OTLPTraceExporter())];
  trace.setGlobalTracerProvider(new BasicTracerProvider({ resource, spanProcessors }));
}

/** Left alone, the SDK drops spans and ignores wrong settings without a word. */
function logProblems(): void {
  const warn = (message: string): void => log.warn?.(`[otel] ${message}`);
  const info = (message: string): void => log.info?.(`[otel] ${message}`);
  const logger: DiagLogger = { error: warn, warn, info, debug: info, verbose: info };
  const logLevel = diagLogLevelFromString(process.env.OTEL_LOG_LEVEL || undefined);
  diag.setLogger(logger, {
    logLevel: logLevel ?? DiagLogLevel.WARN,
    suppressOverrideMessage: true,
  });
  setGlobalErrorHandler((error) => {
    log.warn?.({ err: describeExportError(error) }, "[serve] cannot export traces");
  });
}
