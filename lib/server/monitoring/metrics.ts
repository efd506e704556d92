// `--metrics`: what is counted, and the route that Prometheus scrapes.
import type { ServerResponse } from "node:http";
import { AggregatorRegistry, Counter, Histogram, Registry } from "prom-client";
import { messageOf } from "../../base/values.js";
import { alsoMeasureWith, type Instruments } from "../../telemetry/open-telemetry.js";
import { sendEmpty } from "../http/responses.js";
import { pathOf } from "../http/routes.js";
import type { Listener } from "../http/server.js";
import { log } from "../log.js";
import type { LifecycleReporter, MetricsSnapshot, ReadMetrics } from "../lifecycle-reporter.js";
import type { OperationReport } from "../operations/report.js";
import type { OnEnd } from "./exchange.js";

const BUCKETS_MS = [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000];

const MAX_NAMES = 200;
const MAX_NAME_LENGTH = 100;

export interface Metrics {
  record: OnEnd;
  route(others: Listener): Listener;
}

export function startMetrics(reporter: LifecycleReporter): Metrics {
  // Not the global registry, which a tools module may use for itself.
  const registry = new Registry();
  alsoMeasureWith(toolInstruments(registry));
  const read = reporter.shareMetrics(() => registry.getMetricsAsJSON());
  return {
    record: requestRecorder(registry),
    route: (others) => (request, response) => {
      if (!pathOf(request).endsWith("/metrics")) return others(request, response);
      if (request.method === "GET" || request.method === "HEAD") return send(read, response);
      return sendEmpty(response, 405, { allow: "GET, HEAD" });
    },
  };
}

export function sumOf(snapshots: MetricsSnapshot[]): Promise<MetricsSnapshot> {
  return AggregatorRegistry.aggregate(snapshots).getMetricsAsJSON();
}

async function send(read: ReadMetrics, response: ServerResponse): Promise<void> {
  try {
    const registry = AggregatorRegistry.aggregate([await read()]);
    const text = await registry.metrics();
    response.writeHead(200, { "content-type": registry.contentType }).end(text);
  } catch (error) {
    log.error?.({ err: messageOf(error) }, "[serve] cannot collect the metrics");
    sendEmpty(response, 500);
  }
}

function requestRecorder(registry: Registry): OnEnd {
  const byOperation = { registers: [registry], labelNames: ["operation", "kind"] };
  const requests = new Counter({
    ...byOperation,
    name: "bridgeflow_requests_total",
    help: "GraphQL requests that have ended",
  });
  const failures = new Counter({
    ...byOperation,
    name: "bridgeflow_request_errors_total",
    help: "GraphQL requests whose answer had errors",
  });
  const durations = new Histogram({
    ...byOperation,
    name: "bridgeflow_request_duration_seconds",
    help: "How long GraphQL requests took",
    buckets: BUCKETS_MS.map((ms) => ms / 1000),
  });
  const responses = new Counter({
    registers: [registry],
    labelNames: ["status"],
    name: "bridgeflow_http_responses_total",
    help: "HTTP responses, apart from those of /health and /metrics",
  });

  const names = new OperationLabels();
  return ({ status, durationMs, operations }) => {
    responses.inc({ status });
    for (const report of operations) {
      const labels = { operation: names.labelFor(report), kind: report.kind ?? "unknown" };
      requests.inc(labels);
      // Adding 0 makes the series, so that `rate` sees the first error too.
      failures.inc(labels, report.errors > 0 ? 1 : 0);
      durations.observe(labels, durationMs / 1000);
    }
  };
}

/** Named as an OpenTelemetry collector would name the `bridge.tool.*` metrics for Prometheus. */
function toolInstruments(registry: Registry): Instruments {
  const byTool = { registers: [registry], labelNames: ["bridge_tool_name", "bridge_tool_fn"] };
  const calls = new Counter({
    ...byTool,
    name: "bridge_tool_calls_total",
    help: "Calls of tool functions",
  });
  const errors = new Counter({
    ...byTool,
    name: "bridge_tool_errors_total",
    help: "Tool calls that failed",
  });
  const durations = new Histogram({
    ...byTool,
    name: "bridge_tool_duration_milliseconds",
    help: "How long tool calls took",
    buckets: BUCKETS_MS,
  });
  return {
    calls: { add: (count, tool) => calls.inc(labelsOf(tool), count) },
    errors: { add: (count, tool) => errors.inc(labelsOf(tool), count) },
    duration: { record: (ms, tool) => durations.observe(labelsOf(tool), ms) },
  };
}

function labelsOf(attributes: Record<string, string>): Record<string, string | undefined> {
  return {
    bridge_tool_name: attributes["bridge.tool.name"],
    bridge_tool_fn: attributes["bridge.tool.fn"],
  };
}

/** Clients choose the names, and each one is kept for good, here and in Prometheus. */
export class OperationLabels {
  private readonly known = new Map<string, string>();

  /** No GraphQL name has brackets, so none can pass for one of ours. */
  labelFor({ name, kind }: OperationReport): string {
    if (kind === undefined) return "(refused)";
    if (name === undefined) return "(anonymous)";
    const label = this.known.get(name);
    if (label !== undefined) return label;
    if (this.known.size === MAX_NAMES || name.length > MAX_NAME_LENGTH) return "(other)";

    // The name is a slice of its query, and would keep all of that in memory.
    const copy = Buffer.from(name).toString();
    this.known.set(copy, copy);
    return copy;
  }
}
