import { Command, InvalidArgumentError, Option } from "commander";
import type { CheckFilesOptions } from "../check-files.js";
import { examples, formatOption, ListOption, pathsArgument } from "../options.js";
import { print, sendConsoleToStderr } from "../output.js";
import { withSettings } from "../settings.js";

interface CheckCommandOptions extends CheckFilesOptions {
  format: "text" | "json";
  strict?: boolean;
}

export function checkCommand(): Command {
  const command = new Command("check")
    .description("find mistakes in bridges without running them")
    .addArgument(pathsArgument())
    .addOption(formatOption())
    .addOption(
      new Option(
        "--contract <tool=file>",
        "check against this description in place of that tool's (repeatable)",
      ).argParser(addContract),
    )
    .addOption(
      new ListOption("--operations <path>", "the clients' .graphql files, or their folder"),
    )
    .addHelpText(
      "after",
      examples(
        "bridgeflow check bridges/",
        "bridgeflow check bridges/ --schema api.graphql --tools ./tools.js",
        "bridgeflow check bridges/ --ignore n-plus-one --format json",
        "bridgeflow check bridges/ --contract shop=next.yaml --operations web/src",
      ),
    );
  return withSettings(
    command,
    ["schema", "tools", "ignore", "strict", "access", "jwtIssuer", "persisted"],
    check,
  );
}

function addContract(text: string, earlier?: Map<string, string>): Map<string, string> {
  const [, tool, file] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!tool || !file) throw new InvalidArgumentError("Write it as in shop=next.yaml.");
  return new Map(earlier).set(tool, file);
}

async function check(paths: string[], options: CheckCommandOptions): Promise<void> {
  sendConsoleToStderr();
  const { checkFiles } = await import("../check-files.js");
  const { countProblems, reportAsJson, reportAsText } = await import("../../check/report.js");

  const report = await checkFiles(paths, options);
  const failures = options.strict ? report.problems.length : countProblems(report, "error");
  if (failures > 0) process.exitCode = 1;
  await print(options.format === "json" ? reportAsJson(report) : reportAsText(report));
}
