// Starts the race's processes, each on its core, and ends them with this one.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** The server that is measured has one core. The load and the upstream share another. */
export const SERVER_CORE = "0";
export const LOAD_CORE = "1";

const START_TIMEOUT_MS = 30_000;
const TICKS_PER_SECOND = 100;

export const scratch = mkdtempSync(join(tmpdir(), "bridgeflow-race-"));
// nginx may read it as another user.
chmodSync(scratch, 0o755);

const children: ChildProcess[] = [];
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratch, { recursive: true, force: true });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

/** Resolves to the process id, once `port` is open. */
export async function start(core: string, port: number, command: string[]): Promise<number> {
  const child = spawn("taskset", ["-c", core, ...command], {
    env: {
      ...process.env,
      NODE_ENV: "production",
      TC_TRACKER: "false",
      TAILCALL_TRACKER: "false",
      TAILCALL_LOG_LEVEL: "error",
    },
    stdio: ["ignore", "ignore", "inherit"],
  });
  children.push(child);

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isOpen(port))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      throw new Error(`This did not start: ${command.join(" ")}`);
    }
    await sleep(100);
  }
  return child.pid!;
}

/** With that of its workers. */
export function cpuSecondsOf(pid: number): number {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  const afterName = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  const [user, system] = afterName.slice(11, 13).map(Number);
  const workers = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
  const ofWorkers = workers.map(Number).map(cpuSecondsOf);
  return ofWorkers.reduce((sum, seconds) => sum + seconds, (user! + system!) / TICKS_PER_SECOND);
}

async function isOpen(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
