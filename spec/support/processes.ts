import { type ChildProcess, spawn, type SpawnOptionsWithoutStdio } from "node:child_process";

/** Only there to end a process that hangs. One process may serve a whole suite on a busy machine. */
const LIFETIME_MS = 120_000;

const running = new Set<ChildProcess>();

// Mocha ends its workers without waiting for their children, and the time limits end with them.
process.once("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

/** Like `spawn`, for a process that must not outlive the tests. */
export function startProcess(command: string, args: string[], options: SpawnOptionsWithoutStdio) {
  const child = spawn(command, args, { ...options, timeout: LIFETIME_MS });
  running.add(child);
  child.once("exit", () => running.delete(child));
  return child;
}
