import cluster, { type Worker } from "node:cluster";
import { setTimeout as sleep } from "node:timers/promises";
import { log } from "../log.js";
import { resetLostHandovers } from "./handovers.js";
import { WORKER_VARIABLE, type FromWorker, type Turn } from "./messages.js";

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;

/** Starts workers, and replaces those that end, until it is told to stop. */
export class WorkerPool {
  private readonly exits = new Map<Worker, Promise<void>>();
  private isStopping = false;
  /** Whether a worker ended with its work undone, after the stop began. */
  hasLostWork = false;

  constructor(private readonly onListening: (worker: Worker, origin: string) => void) {}

  /** The first starts alone, so that a mistake in the files is reported once. */
  async start(count: number): Promise<boolean> {
    if (!(await this.fork("first"))) return false;
    const others = Array.from({ length: count - 1 }, () => this.fork("later"));
    return (await Promise.all(others)).every(Boolean);
  }

  /** Sends all workers the signal, and resolves when they have ended. */
  async stop(signal: NodeJS.Signals): Promise<void> {
    this.isStopping = true;
    for (const worker of this.exits.keys()) worker.process.kill(signal);
    await Promise.all(this.exits.values());
  }

  /** Resolves to whether the worker came to listen. */
  private fork(turn: Turn): Promise<boolean> {
    if (this.isStopping) return Promise.resolve(false);
    const worker = cluster.fork({ [WORKER_VARIABLE]: turn });
    resetLostHandovers(worker.process);
    const { pid } = worker.process;
    let hasListened = false;

    const exit = new Promise<void>((resolve) => {
      const onEnd = (status: number | null, signal?: string): void => {
        if (this.exits.delete(worker) && hasListened) this.ended(pid, status, signal);
        resolve();
      };
      worker.once("exit", onEnd);
      worker.on("error", (error) => {
        // Any other error is of a message to a worker that has died, and its exit follows.
        if (pid !== undefined) return;
        log.error?.({ err: error.message }, "[serve] cannot start a worker");
        onEnd(null);
      });
    });
    this.exits.set(worker, exit);

    return new Promise((resolve) => {
      void exit.then(() => resolve(false));
      worker.on("message", (message: FromWorker | null) => {
        if (message?.bridgeflow !== "listening" || !this.exits.has(worker)) return;
        hasListened = true;
        this.onListening(worker, message.origin);
        resolve(true);
      });
    });
  }

  private ended(worker: number | undefined, status: number | null, signal?: string): void {
    if (this.isStopping) {
      this.hasLostWork ||= status !== 0;
      return;
    }
    const cause = signal ? { signal } : { status };
    log.error?.({ worker, ...cause }, "[serve] a worker ended, and is being replaced");
    void this.replace();
  }

  /** The files may have been broken since the start. The other workers still have the good ones. */
  private async replace(): Promise<void> {
    let retryInMs = FIRST_RETRY_MS;
    while (!(await this.fork("later")) && !this.isStopping) {
      log.error?.({ retryInMs }, "[serve] a new worker did not start");
      await sleep(retryInMs);
      retryInMs = Math.min(retryInMs * 2, LONGEST_RETRY_MS);
    }
  }
}
