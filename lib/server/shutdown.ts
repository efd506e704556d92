// How `serve` and `mcp` end: the work in flight gets time to finish, and what is cut short is logged.
import { setTimeout as sleep } from "node:timers/promises";
import type { WorkInFlight } from "../gateway/work-in-flight.js";
import { whenIdle } from "../scheduler/index.js";
import type { Host } from "./host.js";
import { log } from "./log.js";

/** For the queries that a shutdown has cut short to be sent. */
const LAST_ANSWERS_MS = 250;

/** Waits for the requests and for every call that has outlived its request, then closes the host. */
export async function finishWork(host: Host): Promise<void> {
  await host.parts.work.close();
  await whenIdle();
  await host.close();
}

/** When time runs out or a second signal comes, the queries are answered at once. */
export async function waitForDrain(
  drained: Promise<void>,
  secondSignal: Promise<string>,
  seconds: number,
  work: WorkInFlight,
): Promise<void> {
  const reason = await Promise.race([
    drained.then(() => undefined),
    drainTimeout(seconds),
    secondSignal.then((second) => `on a second signal (${second})`),
  ]);
  if (reason === undefined) return;
  work.expireQueries("The server is shutting down");
  await Promise.race([drained, secondSignal, sleep(LAST_ANSWERS_MS)]);
  reportUnfinished(work, reason);
}

/** Resolves to the reason for `reportUnfinished`. */
export function drainTimeout(seconds: number): Promise<string> {
  return sleep(seconds * 1000, `after ${seconds} s (--drain-timeout)`);
}

export function reportUnfinished(work: WorkInFlight, reason: string): void {
  log.error?.(`Stopped ${reason}, with work still in flight`);
  work.logCutMutations(log);
  process.exitCode = 1;
}
