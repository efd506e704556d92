// `--metrics`: what is counted, and the route that Prometheus scrapes.
import { AggregatorRegistry, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Logger } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import type { Handler, Reply } from "../../gateway/http/exchange.js";
import { emptyReply } from "../../gateway/http/replies.js";
import type { OnEnd } from "../../gateway/monitoring/observe.js";
import type { Operation } from "../../gateway/operation.js";
import type { Monitors } from "../../gateway/parts.js";
import type { WorkInFlight } from "../../gateway/work-in-flight.js";
import type { Instruments } from "../../telemetry/open-telemetry.js";
import type { MetricsSnapshot, ReadMetrics } from "../lifecycle-reporter.js";

const BUCKETS_MS = [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 30_000];

const MAX_NAMES = 200;
const MAX_NAME_LENGTH = 100;

/** `share` makes the reading of this process's metrics into that of the whole server's. */
export function startMetrics(
  logger: Logger,
  work: WorkInFlight,
  share?: (own: ReadMetrics) => ReadMetrics,
): Monitors {
  // Not the global registry, which a tools module may use for itself.
  const registry = new Registry();
  const readOwn: ReadMetrics = () => registry.getMetricsAsJSON();
  const read = share ? share(readOwn) : readOwn;
  const handle: Handler = (exchange) => {
    const isRead = exchange.method === "GET" || exchange.method === "HEAD";
    if (isRead) void scrape(read, logger).then((reply) => exchange.send(reply));
    else exchange.send(emptyReply(405, { allow: "GET, HEAD" }));
  };
  const shared = new Counter({
    registers: [registry],
    name: "bridgeflow_shared_operations_total",
    help: "Queries that got the answer of an identical one in flight",
  });
  const subscriptions: Gauge = new Gauge({
    registers: [registry],
    name: "bridgeflow_subscriptions",
    help: "Subscriptions that are open",
    collect: (): void => subscriptions.set(work.subscribers.size),
  });
  return {
    onShared: () => shared.inc(),
    instruments: toolInstruments(registry),
    onEnd: requestRecorder(registry),
    onLimit: limitRecorder(registry),
    routes: [{ path: "/metrics", handle }],
  };
}

export function sumOf(snapshots: MetricsSnapshot[]): Promise<MetricsSnapshot> {
  return AggregatorRegistry.aggregate(snapshots).getMetricsAsJSON();
}

async function scrape(read: ReadMetrics, logger: Logger): Promise<Reply> {
  try {
    const registry = AggregatorRegistry.aggregate([await read()]);
    const body = await registry.metrics();
    return { status: 200, headers: { "content-type": registry.contentType }, body };
  } catch (error) {
    logger.error?.({ err: messageOf(error) }, "[serve] cannot collect the metrics");
    return emptyReply(500);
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
  return ({ status, durationMs, exchange }) => {
    responses.inc({ status });
    for (const report of exchange.operations) {
      const labels = { operation: names.labelFor(report), kind: report.kind ?? "unknown" };
      requests.inc(labels);
      // Adding 0 makes the series, so that `rate` sees the first error too.
      failures.inc(labels, report.errorCount > 0 ? 1 : 0);
      durations.observe(labels, durationMs / 1000);
    }
  };
}

function limitRecorder(registry: Registry): (limit: string) => void {
  const hits = new Counter({
    registers: [registry],
    labelNames: ["limit"],
    name: "bridgeflow_limit_hits_total",
    help: "What a limit has refused",
  });
  return (limit) => hits.inc({ limit });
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
  labelFor({ name, kind }: Pick<Operation, "name" | "kind">): string {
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
