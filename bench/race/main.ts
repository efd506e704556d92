// npm run race: starts race.ts in a network namespace of its own.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CLI, GLIBC, GLIBC_PACKAGE, GLIBC_PREFIX, TAILCALL } from "./paths.js";

const PROGRAMS = ["unshare", "ip", "taskset", "nginx", "wrk"];

function refuse(reason: string): never {
  console.error(reason);
  process.exit(1);
}

function isInstalled(program: string): boolean {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;
}

function installGlibc(): void {
  if (!isInstalled("micromamba")) refuse("The race needs micromamba, to get Tailcall's glibc");
  const create = ["create", "-y", "-q", "-p", GLIBC_PREFIX, "-c", "conda-forge", GLIBC_PACKAGE];
  const { status } = spawnSync("micromamba", create, { stdio: "inherit" });
  if (status !== 0) refuse(`micromamba could not install ${GLIBC_PACKAGE}`);
}

if (process.getuid?.() !== 0) refuse("The race needs root on Linux, to make a network namespace");
const missing = PROGRAMS.filter((program) => !isInstalled(program));
if (missing.length > 0) refuse(`The race needs these programs: ${missing.join(", ")}`);
if (![CLI, TAILCALL].every(existsSync)) {
  refuse("The race needs a build and its peers: run `npm run race`");
}
if (!existsSync(GLIBC) && !process.argv.includes("--features")) installGlibc();

const race = fileURLToPath(new URL("race.ts", import.meta.url));
const withLoopback = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
const command = [...withLoopback, process.execPath, "--import", "tsx", race];
const { status } = spawnSync("unshare", ["--net", ...command, ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exitCode = status ?? 1;
