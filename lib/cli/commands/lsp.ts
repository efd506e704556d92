import { Command, Option } from "commander";
import { loadTools } from "../../node/load-tools.js";
import type { ServerOptions } from "../../tooling/lsp/options.js";
import { examples } from "../options.js";
import { optionsFor } from "../settings.js";

interface LspOptions extends ServerOptions {
  /** Set in the process that the server starts to load the tools. */
  reportTools?: boolean;
}

export function lspCommand(): Command {
  return new Command("lsp")
    .description("start the language server for an editor")
    .option("--stdio", "talk over standard input and output, which is also the default")
    .option("--root <folders...>", "folders that are each one document, subfolders included")
    .option("--config <file>", "the settings, instead of each project's bridgeflow.yaml")
    .option("--schema <paths...>", ".graphql files or folders, instead of those by the bridges")
    .addOption(optionsFor("tools")[0]!)
    .addOption(optionsFor("ignore")[0]!)
    .addOption(new Option("--report-tools").hideHelp())
    .addHelpText("after", examples("bridgeflow lsp --stdio", "bridgeflow lsp --tools tools.js"))
    .action(lsp);
}

async function lsp(options: LspOptions): Promise<void> {
  const { inspectTools, reportTools } = await import("../../tooling/lsp/inspect-tools.js");
  if (options.reportTools) return reportTools(loadTools(options.tools));

  const { serveEditor } = await import("../../tooling/lsp/index.js");
  const { descriptionsOnDisk, readContract } = await import("../../openapi/contract.js");
  await serveEditor(
    options,
    (path) => inspectTools(path, ["lsp", "--report-tools", "--tools", path]),
    // The server knows better when to read one again.
    { locate: descriptionsOnDisk().locate, read: readContract },
  );
}
