// npm run bench [-- suite...]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describeMachine } from "./machine.js";

const SUITES = [
  "engine",
  "graphql",
  "executor",
  "startup",
  "memory",
  "subscriptions",
  "growth",
  "lists",
  "telemetry",
  "testing",
];

/** Each suite gets a process, so that none inherits another's heap or optimised code. */
function runSuite(name: string): boolean {
  console.log(`\n## ${name}\n`);
  const file = fileURLToPath(new URL(`${name}.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, ["--import", "tsx", "--expose-gc", file], {
    env: { ...process.env, NODE_ENV: "production" },
    stdio: "inherit",
  });
  return status === 0;
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". These exist: ${SUITES.join(", ")}`);
  process.exit(1);
}

console.log(describeMachine());
const failed = chosen.filter((name) => !runSuite(name));
if (failed.length > 0) {
  console.error(`\nFailed: ${failed.join(", ")}`);
  process.exitCode = 1;
}
