import { Command } from "commander";
import { stringifyJson } from "../../base/json.js";
import { messageOf } from "../../base/values.js";
import type { BridgeDocument } from "../../graph/model.js";
import { setUpUpstreams, type UpstreamOptions } from "../../node/dispatcher.js";
import { withEnvironment, type EnvironmentOptions } from "../../node/environment.js";
import { loadTools } from "../../node/load-tools.js";
import { loadDocument } from "../../tooling/load-document.js";
import { printToStderr, stderrLogger } from "../../tooling/stderr.js";
import { FailureLog } from "../failure-log.js";
import { abortOnStopSignal } from "../interruption.js";
import { readJsonOption, STDIN } from "../json-option.js";
import { examples, fieldsOption, jsonOption, operationOption, pathsArgument } from "../options.js";
import { print, reportFailure, sendConsoleToStderr } from "../output.js";
import { CALLING_SETTINGS, withSettings } from "../settings.js";
import { chooseTarget } from "../target.js";
import { formatWaterfall } from "../waterfall.js";

interface RunOptions extends EnvironmentOptions, UpstreamOptions {
  operation?: string;
  input?: string;
  context?: string;
  parent?: string;
  fields?: string[];
  tools?: string;
  trace?: boolean;
}

export function runCommand(): Command {
  const command = new Command("run")
    .description("run a bridge and print its result as JSON")
    .addArgument(pathsArgument())
    .addOption(operationOption())
    .addOption(jsonOption("input", "the bridge's input"))
    .addOption(jsonOption("context", "the request's context"))
    .addOption(jsonOption("parent", "what `with parent` reads"))
    .addOption(fieldsOption("evaluate only these output fields"))
    .option("--trace", "print a waterfall of the calls to stderr")
    .addHelpText(
      "after",
      examples(
        `bridgeflow run weather.bridge --input '{"city":"Bern"}'`,
        "bridgeflow run bridges/ --operation Query.country --fields name,neighbours.name",
        "bridgeflow run order.bridge --context @secrets.json --tools ./tools.js",
        "cat order.json | bridgeflow run order.bridge --input -",
      ),
    );
  return withSettings(command, CALLING_SETTINGS, run);
}

async function run(paths: string[], options: RunOptions): Promise<void> {
  checkStdinIsReadOnce(options);
  sendConsoleToStderr();

  await setUpUpstreams(options);
  const document = await loadDocument(paths);
  const { withStandardTools } = await import("../../node/standard-tools.js");
  const failures = new FailureLog();
  const context = await readJsonOption("--context", options.context);
  const settings = {
    document,
    ...chooseTarget(document, options),
    input: await readJsonOption("--input", options.input),
    context: await withEnvironment(context, options, stderrLogger),
    parent: await readJsonOption("--parent", options.parent),
    tools: withStandardTools(await loadTools(options.tools)),
    logger: failures.logger,
    trace: options.trace ? ("basic" as const) : undefined,
  };
  const { executeIn, RequestState, whenIdle } = await import("../../scheduler/index.js");
  // A run that is stuck never gets to the lines below.
  process.once("beforeExit", () => failures.release());

  const signal = (await hasUndo(document, settings.operation)) ? abortOnStopSignal() : undefined;
  // Unlike those of `executeBridge`, its traces go on to include the calls that finish late.
  const request = new RequestState(settings, signal);
  try {
    const { data } = await executeIn(request, { ...settings, signal });
    await print(formatResult(data));
  } catch (error) {
    failures.omitCauseOf(error);
    await reportFailure(error);
    const { hintForError } = await import("../../server/unset-variables.js");
    const hint = hintForError(error, document, settings.context?.env);
    if (hint) printToStderr(hint);
  }
  if (!options.trace) failures.release();
  // The answer is out, good or bad, but fire-and-forget calls may still be running.
  await whenIdle();
  if (options.trace) {
    failures.omitTraced(request.traces);
    failures.release();
    process.stderr.write(formatWaterfall(request.traces));
  }
}

async function hasUndo(document: BridgeDocument, operation: string): Promise<boolean> {
  const { graphOf } = await import("../../graph/document.js");
  const { undoneCalls } = await import("../../graph/passes/find-writes.js");
  return undoneCalls(graphOf(document, operation)).size > 0;
}

function checkStdinIsReadOnce(options: RunOptions): void {
  const names = (["input", "context", "parent"] as const).filter((name) => options[name] === STDIN);
  if (names.length < 2) return;
  const flags = names.map((name) => `--${name}`).join(" and ");
  throw new Error(`Only one of ${flags} can come from stdin; use @file for the rest`);
}

function formatResult(data: unknown): string {
  try {
    return stringifyJson(data, 2);
  } catch (cause) {
    throw new Error(`The result cannot be written as JSON: ${messageOf(cause)}`, { cause });
  }
}
