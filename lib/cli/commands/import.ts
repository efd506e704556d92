import { Command, Option } from "commander";
import type { ImportOptions, RepeatOptions } from "../../openapi/index.js";
import { printToStderr } from "../../tooling/stderr.js";
import { examples, ListOption } from "../options.js";
import { print } from "../output.js";

const FORCE = "on a conflict, take the import's text and name the edits that this drops";
const CHECK = "write nothing, and fail if anything would change";

export function importCommand(): Command {
  const openapi = new Command("openapi")
    .description("write a schema and bridges for an OpenAPI or Swagger description")
    .argument("<description>", "a JSON or YAML file, or its URL")
    .requiredOption("--out <folder>", "where to write them")
    .option("--name <name>", "names the API's tools and variables (default: from its title)")
    .option("--prefix", "start the names of types, fields and files with that name")
    .option("--base-url <url>", "where the API is, in place of the description's server")
    .addOption(new ListOption("--tag <tag>", "import only the operations with this tag"))
    .addOption(new ListOption("--operation <id>", "import only this operation"))
    .option("--remote-refs", "fetch the URLs that $refs name")
    .option("--adopt", "record an earlier import, and take what differs in its files for edits")
    .option("--force", FORCE)
    .option("--check", CHECK)
    .addOption(
      new Option("--format <format>", "json lists each operation with its field")
        .choices(["text", "json"])
        .default("text"),
    )
    .addHelpText(
      "after",
      examples(
        "bridgeflow import openapi shop.yaml --out gateway",
        "bridgeflow import openapi github.json --out gateway --name github --prefix --tag repos",
      ),
    )
    // `import` has --force and --check too, and takes them wherever they stand.
    .action((description: string) => importOpenApi(description, openapi.optsWithGlobals()));
  return new Command("import")
    .description("make a gateway from an API's description, or bring one up to date")
    .usage("[options] <folder> | openapi [options] <description>")
    .argument("<folder>", "repeat the imports that its bridgeflow.yaml records")
    .option("--force", FORCE)
    .option("--check", CHECK)
    .addHelpText(
      "after",
      examples("bridgeflow import openapi shop.yaml --out gateway", "bridgeflow import gateway"),
    )
    .action(importAgain)
    .helpCommand(true)
    .addCommand(openapi);
}

async function importAgain(folder: string, options: RepeatOptions): Promise<void> {
  const importer = await import("../../openapi/index.js");
  const { summary, hasChanges } = await importer
    .importAgain(folder, { ...options, onProgress: showProgress })
    .finally(() => showProgress(""));
  if (options.check && hasChanges) process.exitCode = 1;
  await print(summary);
}

async function importOpenApi(
  description: string,
  options: ImportOptions & { format: "text" | "json" },
): Promise<void> {
  const importer = await import("../../openapi/index.js");
  const { operations, summary, hasChanges } = await importer
    .importOpenApi(description, { ...options, onProgress: showProgress })
    .finally(() => showProgress(""));
  if (options.check && hasChanges) process.exitCode = 1;
  if (options.format === "text") return print(summary);
  await print(JSON.stringify({ operations }, undefined, 2));
  printToStderr(summary);
}

/** Each step overwrites the last, on a terminal only. */
function showProgress(step: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.cursorTo(0);
  process.stderr.clearLine(0);
  process.stderr.write(step);
}
