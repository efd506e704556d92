// `bridgeflow test --watch`. Each run is a process of its own, since Node cannot reload a tools module.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { findSettingsFile, loadSettings, type SettingsRequest } from "../node/load-settings.js";
import { findFiles, type GatewayFiles } from "../server/files.js";
import { nextStopSignal } from "../server/signals.js";
import { FileWatcher } from "../server/watch.js";
import { findTestFiles } from "../testing/files/find.js";
import { printToStderr } from "../tooling/stderr.js";

const NO_FILES: GatewayFiles = { bridges: [], schemas: [] };

/** Runs this process's own command once, and again on each change, until a signal arrives. */
export async function watchTests(request: SettingsRequest): Promise<void> {
  const stopRequested = nextStopSignal();
  // Made before the first run, so that an edit during it is noticed.
  const watcher = await FileWatcher.create(() => filesOfRun(request));
  let stopRun = startRun();
  let isStopping = false;
  watcher.start(async () => {
    await stopRun();
    if (isStopping) return;
    printToStderr("\nA file has changed. Running the tests again.\n");
    stopRun = startRun();
  });

  await stopRequested;
  isStopping = true;
  watcher.stop();
  await stopRun();
}

/** Gives a function that ends the run, if it is still going. */
function startRun(): () => Promise<void> {
  const child = spawn(process.execPath, argumentsOfRun(), { stdio: "inherit" });
  child.on("error", ({ message }) => printToStderr(`Cannot run the tests: ${message}`));
  const closed = new Promise<void>((resolve) => {
    child.once("close", () => {
      if (!child.killed) printToStderr("Waiting for a change. Ctrl-C ends it.");
      resolve();
    });
  });
  return () => {
    // A tool may hang, or have a handler for any milder signal.
    child.kill("SIGKILL");
    return closed;
  };
}

/** The last flag wins, and none may follow `--`. */
function argumentsOfRun(): string[] {
  const words = process.argv.slice(1);
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return [...process.execArgv, ...words.slice(0, end), "--no-watch", ...words.slice(end)];
}

/** As many as can be found. What is wrong with the others is for the run to report. */
async function filesOfRun(request: SettingsRequest): Promise<string[]> {
  const settings = await loadSettings(request).catch(() => request.given);
  const { testFiles, gatewayPaths } = await findTestFiles(request.paths);
  const { bridges, schemas } = await findFiles(gatewayPaths, settings?.schema).catch(
    () => NO_FILES,
  );
  const settingsFile = request.config ?? findSettingsFile(request.paths);
  const others = [settingsFile, settings?.tools, ...(settings?.envFile ?? [])];
  return [...bridges, ...schemas, ...testFiles, ...others].filter(
    (path): path is string => path !== undefined && existsSync(path),
  );
}
