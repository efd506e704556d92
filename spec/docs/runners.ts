import { once } from "node:events";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { expect } from "chai";
import { cliFor, outcomeOf, projectRoot } from "../support/cli.js";
import { compiledPackage } from "../support/compiled.js";
import { startProcess } from "../support/processes.js";

/**
 * Makes a folder like a user's project. In this process tsconfig.json points `bridgeflow` at lib/,
 * and other processes find it in node_modules.
 */
export function installInto(folder) {
  folder.write({
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify({ extends: join(projectRoot, "tsconfig.json") }),
  });
  const ours = join(projectRoot, "node_modules");
  const theirs = join(folder.path, "node_modules");
  mkdirSync(theirs);
  for (const name of readdirSync(ours)) {
    symlinkSync(join(ours, name), join(theirs, name), "junction");
  }
  symlinkSync(compiledPackage(), join(theirs, "bridgeflow"), "junction");
}

let programCount = 0;

/** Runs a module in this process, which is quicker than starting one, and gives what it logs. */
export async function runProgram(folder, code) {
  const name = `example-${++programCount}.ts`;
  folder.write({ [name]: code });
  const lines = [];
  const { log, debug } = console;
  const cwd = process.cwd();
  console.log = console.debug = (...values) => lines.push(format(...values));
  process.chdir(folder.path);
  try {
    await import(pathToFileURL(join(folder.path, name)).href);
  } finally {
    Object.assign(console, { log, debug });
    process.chdir(cwd);
  }
  return lines.join("\n");
}

/** Runs shell commands, which must end with this status, and gives their stdout. */
export async function runShell(folder, commands, expected = 0) {
  if (/^bridgeflow (serve|playground) /.test(commands)) return tryServer(folder, commands);
  if (commands.startsWith("bridgeflow lsp")) return tryLanguageServer(folder, commands);
  const { status, stdout, stderr } = await outcomeOf(startShell(folder, commands));
  expect(status, stdout + stderr).to.equal(expected);
  return stdout;
}

/** With `exec`, the child is the command itself, and so gets the signal that stops it. */
function startShell(folder, commands, { exec = false } = {}) {
  const cli = [process.execPath, ...cliFor(commands.split(/\s+/))]
    .map((word) => `"${word}"`)
    .join(" ");
  const script = `bridgeflow() { ${exec ? "exec " : ""}${cli} "$@"; }\n${commands}`;
  const env = { ...process.env, API_KEY: "example", npm_config_offline: "true" };
  return startProcess("sh", ["-ec", script], { cwd: folder.path, env });
}

async function tryServer(folder, command) {
  const server = startShell(folder, `${command.trim()} --port 0`, { exec: true });
  const closed = once(server, "close");
  const lines = [];
  try {
    for await (const line of createInterface(server.stderr)) {
      lines.push(line);
      const url = /http:\/\/127\.0\.0\.1:[^\s"]+/.exec(line)?.[0];
      if (!url) continue;
      const response = await fetch(`${url}?query={__typename}`);
      expect(response.status, await response.text()).to.equal(200);
      return "";
    }
    throw new Error(`The server did not start:\n${lines.join("\n")}`);
  } finally {
    server.kill();
    server.stderr.resume();
    await closed;
  }
}

async function tryLanguageServer(folder, command) {
  const server = startShell(folder, command, { exec: true });
  const closed = once(server, "close");
  const params = { processId: null, rootUri: null, capabilities: {} };
  const message = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params });
  server.stdin.write(`Content-Length: ${message.length}\r\n\r\n${message}`);
  let answer = "";
  for await (const chunk of server.stdout) {
    answer += chunk;
    if (answer.includes("capabilities")) break;
  }
  server.kill();
  await closed;
  expect(answer).to.include("capabilities");
  return "";
}
