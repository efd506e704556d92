import { Console } from "node:console";
import { Command } from "commander";
import { stringifyJson } from "../../std/json.js";
import { messageOf } from "../../values.js";
import { readJsonOption, STDIN } from "../json-option.js";
import { chooseTarget, loadDocument } from "../load-document.js";
import { loadTools } from "../load-tools.js";
import {
  examples,
  fieldsOption,
  jsonOption,
  operationOption,
  pathsArgument,
  toolsOption,
} from "../options.js";
import { print, reportFailure, stderrLogger } from "../output.js";

interface RunOptions {
  operation?: string;
  input?: string;
  context?: string;
  fields?: string[];
  tools?: string;
}

export function runCommand(): Command {
  return new Command("run")
    .description("run a bridge and print its result as JSON")
    .addArgument(pathsArgument())
    .addOption(operationOption())
    .addOption(jsonOption("input", "the bridge's input"))
    .addOption(jsonOption("context", "the request's context"))
    .addOption(fieldsOption("evaluate only these output fields"))
    .addOption(toolsOption())
    .addHelpText(
      "after",
      examples(
        `bridgeflow run weather.bridge --input '{"city":"Bern"}'`,
        "bridgeflow run bridges/ --operation Query.country --fields name,neighbours.name",
        "bridgeflow run order.bridge --context @secrets.json --tools ./tools.js",
        "cat order.json | bridgeflow run order.bridge --input -",
      ),
    )
    .action(run);
}

async function run(paths: string[], options: RunOptions): Promise<void> {
  if (options.input === STDIN && options.context === STDIN) {
    throw new Error("Only one of --input and --context can come from stdin; use @file for one");
  }
  // A tool's console.log must not end up in the JSON that the next program in a pipe reads.
  Object.assign(console, new Console(process.stderr));

  const document = await loadDocument(paths);
  const request = {
    document,
    ...chooseTarget(document, options),
    input: await readJsonOption("--input", options.input),
    context: await readJsonOption("--context", options.context),
    tools: await loadTools(options.tools),
    logger: stderrLogger,
  };
  const { executeBridge } = await import("../../core.js");
  const { whenIdle } = await import("../../scheduler/deadlines.js");
  try {
    const { data } = await executeBridge(request);
    await print(formatResult(data));
  } catch (error) {
    await reportFailure(error);
  }
  // The answer is out, good or bad, but fire-and-forget calls may still be running.
  await whenIdle();
}

function formatResult(data: unknown): string {
  try {
    return stringifyJson(data, 2);
  } catch (cause) {
    throw new Error(`The result cannot be written as JSON: ${messageOf(cause)}`, { cause });
  }
}
