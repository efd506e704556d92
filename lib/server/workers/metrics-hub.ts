import type { Worker } from "node:cluster";
import type { MetricsSnapshot } from "../lifecycle-reporter.js";
import { sumOf } from "../monitoring/metrics.js";
import { ignoreFailure, type FromPrimary, type FromWorker } from "./messages.js";

const REPORT_TIMEOUT_MS = 2000;

/**
 * Sums the workers' metrics. The last report of a dead or silent worker stays in the sum, since
 * Prometheus takes a counter that falls for a restart, and would count all of it again.
 */
export class MetricsHub {
  private readonly latest = new Map<Worker, MetricsSnapshot>();
  private readonly awaited = new Map<Worker, () => void>();
  private ofTheDead: MetricsSnapshot = [];
  /** Sums are made one at a time, so that none sees a worker twice, or not at all. */
  private queue: Promise<void> = Promise.resolve();

  /** For a worker that is listening. */
  add(worker: Worker): void {
    this.latest.set(worker, []);
    worker.on("message", (message: FromWorker | null) => {
      if (message?.bridgeflow === "scrape") this.enqueue(() => this.answer(worker));
      if (message?.bridgeflow !== "own metrics" || !this.latest.has(worker)) return;
      this.latest.set(worker, message.metrics);
      this.awaited.get(worker)?.();
    });
    worker.once("exit", () => {
      this.awaited.get(worker)?.();
      this.enqueue(() => this.retire(worker));
    });
  }

  private enqueue(work: () => Promise<void>): void {
    this.queue = this.queue.then(work);
  }

  private async answer(asker: Worker): Promise<void> {
    const askable = [...this.latest.keys()].filter((it) => !it.isDead() && !this.awaited.has(it));
    await Promise.all(askable.map((worker) => this.refresh(worker)));
    const metrics = await sumOf([this.ofTheDead, ...this.latest.values()]);
    asker.send({ bridgeflow: "all metrics", metrics } satisfies FromPrimary, ignoreFailure);
  }

  /** A silent worker stays in `awaited`, so that it delays one scrape and not all. */
  private refresh(worker: Worker): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, REPORT_TIMEOUT_MS);
      this.awaited.set(worker, () => {
        this.awaited.delete(worker);
        clearTimeout(timer);
        resolve();
      });
      worker.send({ bridgeflow: "report metrics" } satisfies FromPrimary, ignoreFailure);
    });
  }

  private async retire(worker: Worker): Promise<void> {
    // A gauge tells of the present, in which it has nothing.
    const counts = this.latest.get(worker)!.filter(({ type }) => String(type) !== "gauge");
    this.ofTheDead = await sumOf([this.ofTheDead, counts]);
    this.latest.delete(worker);
  }
}
