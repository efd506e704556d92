// `--workers`: this process loads no bridges. It runs the same command again for each worker.
import cluster from "node:cluster";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../../settings/model.js";
import { LOG_REPORTER, type Reload } from "../lifecycle-reporter.js";
import { log } from "../log.js";
import { FLUSH_SECONDS } from "../monitoring/flush.js";
import { countForWorkers } from "../rate-counters.js";
import { nextStopSignal } from "../signals.js";
import type { FromWorker } from "./messages.js";
import { WorkerPool } from "./pool.js";

/** Resolves once a signal has arrived and all workers have ended. */
export async function superviseWorkers(count: number, settings: Settings): Promise<void> {
  if (!cluster.isPrimary) {
    throw new Error("--workers cannot be used in a worker of another cluster, such as PM2's");
  }
  const hub = settings.metrics ? new (await import("./metrics-hub.js")).MetricsHub() : undefined;
  if (settings.rateLimit ?? settings.upstreamRateLimit) await countForWorkers();
  const announceReload = announcingReloadsOnce();
  let origin = "";
  let hasStarted = false;
  const pool = new WorkerPool((worker, at) => {
    hub?.add(worker);
    worker.on("message", (message: FromWorker | null) => {
      if (message?.bridgeflow === "reloaded") announceReload(message.reload);
    });
    // With --port 0 the port goes with the last worker, and the next one gets another.
    if (hasStarted && at !== origin) LOG_REPORTER.listening(at);
    origin = at;
  });

  const stopRequested = nextStopSignal();
  const result = await Promise.race([pool.start(count), stopRequested]);
  if (result === false) {
    // The worker has said why.
    process.exitCode = 1;
    return drain(pool, "SIGTERM", settings.drainTimeout);
  }
  hasStarted = result === true;
  if (hasStarted) LOG_REPORTER.listening(origin);

  const signal = await stopRequested;
  LOG_REPORTER.stopping(signal);
  void nextStopSignal().then((second) => pool.stop(second));
  await drain(pool, signal, settings.drainTimeout);
}

/** Each worker watches for itself. The first to reload speaks for all that come to the same end. */
function announcingReloadsOnce(): (reload: Reload) => void {
  let last: Reload | undefined;
  return (reload) => {
    if (!isDeepStrictEqual(reload, last)) LOG_REPORTER.reloaded(reload);
    last = reload;
  };
}

/** Each worker keeps the time limit itself, unless a tool has blocked its event loop. */
async function drain(pool: WorkerPool, signal: NodeJS.Signals, seconds: number): Promise<void> {
  const limit = seconds + FLUSH_SECONDS + 1;
  const isStuck = await Promise.race([pool.stop(signal), sleep(limit * 1000, true)]);
  if (isStuck) {
    log.error?.(`Killed the workers that had not stopped after ${limit} s`);
    await pool.stop("SIGKILL");
  }
  if (pool.hasLostWork) process.exitCode = 1;
}
