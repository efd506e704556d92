import type { LifecycleReporter, MetricsSnapshot, ReadMetrics } from "../lifecycle-reporter.js";
import { ignoreFailure, WORKER_VARIABLE, type FromPrimary, type FromWorker } from "./messages.js";

/** Undefined in the primary process. */
export function workerReporter(): LifecycleReporter | undefined {
  const turn = process.env[WORKER_VARIABLE];
  if (turn === undefined || !process.send) return undefined;
  return {
    isRepeat: turn !== "first",
    listening: (origin) => tell({ bridgeflow: "listening", origin }),
    reloaded: (reload) => tell({ bridgeflow: "reloaded", reload }),
    // The primary says it once for all.
    stopping: () => {},
    shareMetrics,
  };
}

function shareMetrics(readOwn: ReadMetrics): ReadMetrics {
  const scrapes: ((metrics: MetricsSnapshot) => void)[] = [];
  process.on("message", (message: FromPrimary) => {
    if (message.bridgeflow === "all metrics") scrapes.shift()?.(message.metrics);
    if (message.bridgeflow === "report metrics") {
      void readOwn().then((metrics) => tell({ bridgeflow: "own metrics", metrics }));
    }
  });
  return () =>
    new Promise((resolve) => {
      scrapes.push(resolve);
      tell({ bridgeflow: "scrape" });
    });
}

function tell(message: FromWorker): void {
  process.send!(message, ignoreFailure);
}
