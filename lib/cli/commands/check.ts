import { Console } from "node:console";
import { Command, InvalidArgumentError, Option } from "commander";
import { didYouMean } from "../../suggest.js";
import type { CheckFilesOptions } from "../check-files.js";
import { isRuleName, RULE_NAMES } from "../../tooling/check/rules.js";
import { examples, pathsArgument, toolsOption } from "../options.js";
import { print } from "../output.js";

interface CheckCommandOptions extends CheckFilesOptions {
  format: "text" | "json";
}

export function checkCommand(): Command {
  return new Command("check")
    .description("find mistakes in bridges without running them")
    .addArgument(pathsArgument())
    .option(
      "--schema <path>",
      "a .graphql file or folder to check against (repeatable)",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .addOption(toolsOption())
    .option("--ignore <names>", "switch off these checks, such as n-plus-one,dead-wire", addNames)
    .addOption(
      new Option("--format <format>", "how to print").choices(["text", "json"]).default("text"),
    )
    .addHelpText(
      "after",
      examples(
        "bridgeflow check bridges/",
        "bridgeflow check bridges/ --schema api.graphql --tools ./tools.js",
        "bridgeflow check bridges/ --ignore n-plus-one --format json",
      ),
    )
    .action(check);
}

async function check(paths: string[], options: CheckCommandOptions): Promise<void> {
  // What the tools module logs as it loads must not end up in the report.
  Object.assign(console, new Console(process.stderr));
  const { checkFiles } = await import("../check-files.js");
  const { countProblems, reportAsJson, reportAsText } =
    await import("../../tooling/check/report.js");

  const report = await checkFiles(paths, options);
  if (countProblems(report, "error") > 0) process.exitCode = 1;
  await print(options.format === "json" ? reportAsJson(report) : reportAsText(report));
}

function addNames(value: string, earlier: string[] = []): string[] {
  const names = value.split(",").map((name) => name.trim());
  const unknown = names.find((name) => !isRuleName(name));
  if (unknown === undefined) return [...earlier, ...names];
  const hint = didYouMean(unknown, RULE_NAMES) ?? `The names are: ${RULE_NAMES.join(", ")}.`;
  throw new InvalidArgumentError(`There is no check "${unknown}" to switch off. ${hint}`);
}
