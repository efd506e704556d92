// npm run race: starts race.ts in a network namespace of its own.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CLI, TAILCALL } from "./paths.js";

const PROGRAMS = ["unshare", "ip", "taskset", "nginx", "wrk"];

function refuse(reason: string): never {
  console.error(reason);
  process.exit(1);
}

function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;
}

if (process.getuid?.() !== 0) refuse("The race needs root on Linux, to make a network namespace");
const missing = PROGRAMS.filter((program) => !isInstalled(program));
if (missing.length > 0) refuse(`The race needs these programs: ${missing.join(", ")}`);
if (![CLI, TAILCALL].every(existsSync)) {
  refuse("The race needs a build and its peers: run `npm run race`");
}

const race = fileURLToPath(new URL("race.ts", import.meta.url));
const withLoopback = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
const command = [...withLoopback, process.execPath, "--import", "tsx", race];
const { status } = spawnSync("unshare", ["--net", ...command, ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exitCode = status ?? 1;
