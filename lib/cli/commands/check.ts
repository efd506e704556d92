import { Command, Option } from "commander";
import type { CheckFilesOptions } from "../check-files.js";
import { examples, pathsArgument } from "../options.js";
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
    );
  return withSettings(
    command,
    ["schema", "tools", "ignore", "strict", "access", "jwtIssuer"],
    check,
  );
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
