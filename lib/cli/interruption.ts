import { constants } from "node:os";
import { nextStopSignal } from "../server/signals.js";
import { printToStderr } from "../tooling/stderr.js";

/** Makes Ctrl-C stop the run and not the process, so that the run can undo its writes. */
export function abortOnStopSignal(): AbortSignal {
  const controller = new AbortController();
  void nextStopSignal().then(async (signal) => {
    const secondSignal = nextStopSignal();
    // What a shell reports of a process that the signal has ended.
    process.once("exit", () => (process.exitCode = 128 + constants.signals[signal]));
    printToStderr(`Stopping on ${signal}: undoing the writes. A second signal exits at once`);
    controller.abort();
    await secondSignal;
    process.exit();
  });
  return controller.signal;
}
