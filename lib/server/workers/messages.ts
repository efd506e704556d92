// What the primary process and its workers tell each other. A tools module may send others.
import type { MetricsSnapshot, Reload } from "../lifecycle-reporter.js";

/** Marks a process as one of our workers, and holds its `Turn`. */
export const WORKER_VARIABLE = "BRIDGEFLOW_WORKER_TURN";
export type Turn = "first" | "later";

export type FromWorker =
  | { bridgeflow: "listening"; origin: string }
  | { bridgeflow: "reloaded"; reload: Reload }
  | { bridgeflow: "scrape" }
  | { bridgeflow: "own metrics"; metrics: MetricsSnapshot };

export type FromPrimary =
  { bridgeflow: "report metrics" } | { bridgeflow: "all metrics"; metrics: MetricsSnapshot };

/** As the callback of `send`: the other side may just have died, which is handled elsewhere. */
export function ignoreFailure(): void {}
