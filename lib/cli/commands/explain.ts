import { Command } from "commander";
import type { ExplainOptions } from "../explain-files.js";
import { examples, formatOption, jsonOption, pathsArgument } from "../options.js";
import { print, sendConsoleToStderr } from "../output.js";
import { withSettings } from "../settings.js";

export function explainCommand(): Command {
  const command = new Command("explain")
    .description("show what a query would call, without running it")
    .addArgument(pathsArgument())
    .requiredOption("--query <text>", "a GraphQL operation, or @file")
    .option("--operation-name <name>", "which operation, if there is more than one")
    .addOption(jsonOption("variables", "what @skip and @include depend on"))
    .addOption(formatOption())
    .addHelpText(
      "after",
      examples(
        "bridgeflow explain gateway/ --query '{ order(id: 1) { customer } }'",
        "bridgeflow explain gateway/ --query @order-page.graphql --format json",
      ),
    );
  return withSettings(command, ["schema", "tools", "access"], explain);
}

async function explain(
  paths: string[],
  options: ExplainOptions & { format: "text" | "json" },
): Promise<void> {
  sendConsoleToStderr();
  const { explainFiles } = await import("../explain-files.js");
  const { explanationAsText } = await import("../../tooling/explain/text.js");
  const explanation = await explainFiles(paths, options);
  const isJson = options.format === "json";
  await print(isJson ? JSON.stringify(explanation, null, 2) : explanationAsText(explanation));
}
