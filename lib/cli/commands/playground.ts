import { resolve } from "node:path";
import { Command, Option } from "commander";
import { messageOf } from "../../base/values.js";
import { readBridgeFiles } from "../../node/bridge-files.js";
import { setUpUpstreams, type UpstreamOptions } from "../../node/dispatcher.js";
import { withEnvironment, type EnvironmentOptions } from "../../node/environment.js";
import { loadTools } from "../../node/load-tools.js";
import { nextStopSignal } from "../../server/signals.js";
import { StrayErrors } from "../../tooling/playground/stray-errors.js";
import type { Workspace } from "../../tooling/playground/workspace.js";
import { printToStderr, stderrLogger } from "../../tooling/stderr.js";
import { checkFields } from "../check-fields.js";
import { readJsonOption } from "../json-option.js";
import { examples, jsonOption } from "../options.js";
import { CALLING_SETTINGS, optionsFor, withSettings } from "../settings.js";

interface PlaygroundOptions extends EnvironmentOptions, UpstreamOptions {
  tools?: string;
  context?: string;
  port: number;
}

export function playgroundCommand(): Command {
  const command = new Command("playground")
    .description("edit and run bridges in a browser, with their graph and their calls")
    .argument("[paths...]", ".bridge files, or folders to search; without any, examples")
    .addOption(jsonOption("context", "the context of every run"))
    .addOption(portOption())
    .addHelpText(
      "after",
      examples(
        "bridgeflow playground",
        "bridgeflow playground bridges/ --tools ./tools.js --context @secrets.json",
      ),
    );
  return withSettings(command, CALLING_SETTINGS, playground);
}

/** The setting of that name is the gateway's, which may be running beside the playground. */
function portOption(): Option {
  const [port] = optionsFor("port");
  return new Option(port!.flags, "0 picks a free port").argParser(port!.parseArg!).default(4100);
}

async function playground(paths: string[], options: PlaygroundOptions): Promise<void> {
  await setUpUpstreams(options);
  const workspace = await openWorkspace(paths, options);
  const strayErrors = new StrayErrors();
  const { createPlayground } = await import("../../tooling/playground/server.js");
  const { HttpServer } = await import("../../server/http/server.js");
  const server = new HttpServer(await createPlayground({ ...workspace, strayErrors }));

  const stopRequested = nextStopSignal();
  const origin = await server.listen("127.0.0.1", options.port);
  catchStrayErrors(strayErrors);
  printToStderr(`The playground is at ${origin}/\nPress Ctrl-C to stop it.`);
  await stopRequested;

  // A run stops when its request is dropped, and then undoes its writes.
  server.hangUp();
  const { whenIdle } = await import("../../scheduler/index.js");
  await Promise.race([whenIdle(), nextStopSignal()]);
}

/** A tool's timer that throws, or a promise that it forgot, must not take the page's server away. */
function catchStrayErrors(strayErrors: StrayErrors): void {
  const report = (what: string) => (error: unknown) => {
    strayErrors.add(error);
    stderrLogger.error?.({ err: messageOf(error) }, `[playground] ${what}`);
  };
  process.on("uncaughtException", report("uncaught exception"));
  process.on("unhandledRejection", report("unhandled rejection"));
}

async function openWorkspace(paths: string[], options: PlaygroundOptions): Promise<Workspace> {
  const { withStandardTools } = await import("../../node/standard-tools.js");
  const given = await readJsonOption("--context", options.context);
  const context = await withEnvironment(given, options, stderrLogger);
  const ownTools = await loadTools(options.tools);
  const { hintForError } = await import("../../server/unset-variables.js");
  const hintForVariables: Workspace["hintForVariables"] = (error, document) => {
    return hintForError(error, document, context?.env);
  };
  const shared = { context, logger: stderrLogger, checkFields, hintForVariables };

  if (paths.length === 0) {
    const { openExample } = await import("../../tooling/playground/examples/index.js");
    const { exampleTools } = await import("../../tooling/playground/examples/tools.js");
    return {
      ...shared,
      tools: withStandardTools({ ...exampleTools, ...ownTools }),
      // One of the user's tools may have taken the name of a stand-in.
      open: async (title) => ({ ...openExample(title), runsAtOnce: ownTools === undefined }),
    };
  }
  // File names are relative to the current folder, so that is part of the project's name.
  const id = JSON.stringify([process.cwd(), ...paths.map((path) => resolve(path))]);
  const open: Workspace["open"] = async () => {
    const sources = await readBridgeFiles(paths);
    const files = sources.map(({ filename = "", text }) => ({ filename, text }));
    return { id, files, runsAtOnce: false };
  };
  // A mistyped path is better told in the terminal, and now.
  await open();
  return { ...shared, tools: withStandardTools(ownTools), open };
}
