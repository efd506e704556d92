import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { outcomeOf, projectRoot } from "../support/cli.js";

export const fixtures = join(projectRoot, "spec/platforms/fixtures");
const runtimes = join(projectRoot, "spec/platforms/runtimes");
export const requireRuntime = createRequire(join(runtimes, "package.json"));
export const node24 = join(runtimes, "node_modules/node/bin/node");

/** The environment of a user whose `node` is the given one, and who is not inside an npm script. */
export function environmentFor(node) {
  const isOurs = (name) => /^npm_(package_|lifecycle_|config_local_prefix)/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)));
  const folders = env.PATH.split(delimiter).filter((folder) => !folder.startsWith(projectRoot));
  return { ...env, PATH: [dirname(node), ...folders].join(delimiter) };
}

export function start(command, args, { cwd = projectRoot, node = process.execPath, env } = {}) {
  return spawn(command, args, { cwd, env: { ...environmentFor(node), ...env }, timeout: 840_000 });
}

/** Resolves to `{ stdout, stderr }`. If the command fails, the error holds all that it printed. */
export async function succeed(command, args, options) {
  const { status, stdout, stderr } = await outcomeOf(start(command, args, options));
  if (status === 0) return { stdout, stderr };
  throw new Error(`${command} ${args.join(" ")} ended with ${status}:\n${stdout}\n${stderr}`);
}
