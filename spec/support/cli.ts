import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { compiledCli } from "./compiled.js";
import { startProcess } from "./processes.js";
import { projectRoot } from "./project.js";

export { projectRoot };

const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

function startNode(nodeArgs, { cwd = projectRoot, env } = {}) {
  return startProcess(process.execPath, nodeArgs, { cwd, env: { ...process.env, ...env } });
}

/** Starts one of the project's TypeScript files as a process of its own. */
export function startScript(script, args = [], options = {}) {
  return startNode(["--import", tsx, join(projectRoot, script), ...args], options);
}

/** What to give Node to run `bridgeflow`. Only a TypeScript file among `words` calls for tsx. */
export function cliFor(words) {
  const needsTsx = words.some((word) => /\.[cm]?ts$/.test(word));
  return needsTsx ? ["--import", tsx, compiledCli()] : [compiledCli()];
}

export function startCli(args, options) {
  return startNode([...cliFor(args), ...args], options);
}

/** Feeds a process its stdin, and resolves to `{ status, stdout, stderr }` when it has ended. */
export async function outcomeOf(child, stdin) {
  child.stdin.end(stdin);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status, stdout, stderr };
}

export function runCli(args, { stdin, ...options } = {}) {
  return outcomeOf(startCli(args, options), stdin);
}

/** Gives each test of the enclosing suite an empty folder (or all one `shared`), and `write({ name: content })`. */
export function useScratchFolder({ shared = false } = {}) {
  const folder = {
    path: "",
    write(files) {
      for (const [name, content] of Object.entries(files)) {
        const file = join(folder.path, name);
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, content);
      }
    },
  };
  (shared ? before : beforeEach)(() => {
    folder.path = mkdtempSync(join(tmpdir(), "bridgeflow-"));
  });
  (shared ? after : afterEach)(() => rmSync(folder.path, { recursive: true, force: true }));
  return folder;
}
