import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import type { SettingName, Settings } from "../../settings/model.js";
import { SETTING_NAMES, SETTINGS } from "../../settings/table.js";
import type { TestOptions, TestReport } from "../../testing/index.js";
import { printToStderr, stderrLogger } from "../../tooling/stderr.js";
import { examples, formatOption, pathsArgument } from "../options.js";
import { exitWhenFlushed, print, sendConsoleToStderr } from "../output.js";
import { pathsToRead } from "../paths.js";
import { CALLING_SETTINGS, withSettings } from "../settings.js";

interface TestCommandOptions extends TestOptions {
  format: "text" | "json" | "junit";
  minCoverage?: number;
  lcov?: string;
}

export function testCommand(): Command {
  const command = new Command("test")
    .description("run the *.test.yaml files through the gateway, with no upstream")
    .addArgument(pathsArgument())
    .option(
      "--record",
      "fill in upstream and expect from the real upstreams, where they are missing",
    )
    .option("--live", "also send the reads to the real upstreams, and fail on what has changed")
    .option("--allow-writes", "let a recording write, and your own tools")
    .option("--grep <text>", "run only the tests whose name has this text")
    .option("--coverage", "list what no test has reached")
    .addOption(new Option("--min-coverage <percent>", "fail below this").argParser(readPercent))
    .option("--lcov <file>", "write the coverage there")
    .addOption(formatOption("junit"))
    .addHelpText("after", "\nIt also takes the flags of serve, apart from those for its process.")
    .addHelpText(
      "after",
      examples(
        "bridgeflow test gateway/ --coverage",
        "bridgeflow test gateway/ --watch",
        "bridgeflow test gateway/ --record --env SHOP_URL --env SHOP_KEY",
      ),
    );
  const names = SETTING_NAMES.filter((name) => SETTINGS[name].needs !== "command");
  withSettings(command, names, test);
  // Commander would list some fifty flags that few tests need.
  for (const option of command.options) {
    const name = option.attributeName();
    if (name in SETTINGS && !CALLING_SETTINGS.includes(name as keyof Settings)) option.hideHelp();
  }
  return withWatch(command, names);
}

/** Not the setting of that name, which is for `serve`: with it in the file, CI would never end. */
function withWatch(command: Command, names: SettingName[]): Command {
  // A recording changes the very files that are watched.
  const watch = new Option("--watch", "run again when a file changes").conflicts("record");
  command.addOption(watch).addOption(new Option("--no-watch").hideHelp());
  // Before the action reads the settings, so that a mistake in them does not end the watch.
  return command.hook("preAction", async () => {
    const given = command.opts<Partial<Settings> & { config?: string }>();
    if (!given.watch) return;
    const { watchTests } = await import("../watch-tests.js");
    const paths = await pathsToRead(command.args, { schemas: true, tests: true });
    await watchTests({ paths, config: given.config, given, names });
    await exitWhenFlushed();
  });
}

function readPercent(text: string): number {
  const percent = Number(text.replace(/%$/, ""));
  if (text.trim() !== "" && percent >= 0 && percent <= 100) return percent;
  throw new InvalidArgumentError("It must be a number from 0 to 100.");
}

async function test(paths: string[], options: TestCommandOptions & Settings): Promise<void> {
  sendConsoleToStderr();
  const { minCoverage, lcov, format } = options;
  if (options.record || options.live) {
    const { setUpUpstreams } = await import("../../node/dispatcher.js");
    await setUpUpstreams(options);
  }
  const { runTests } = await import("../../testing/index.js");
  const coverage = options.coverage || minCoverage !== undefined || lcov !== undefined;
  const report = await runTests(paths, options, { ...options, coverage }, stderrLogger);

  if (report.verdicts.some(({ problems }) => problems.length > 0)) process.exitCode = 1;
  await print(await render(report, format));
  if (lcov !== undefined) {
    const { coverageAsLcov } = await import("../../testing/reports/formats.js");
    await mkdir(dirname(lcov), { recursive: true });
    await writeFile(lcov, coverageAsLcov(report.coverage!));
  }
  if (minCoverage !== undefined && report.coverage!.percent < minCoverage) {
    printToStderr(`The coverage is below --min-coverage ${minCoverage}`);
    process.exitCode = 1;
  }
}

async function render(report: TestReport, format: TestCommandOptions["format"]): Promise<string> {
  if (format === "text") {
    return (await import("../../testing/reports/text.js")).reportAsText(report);
  }
  const { reportAsJson, reportAsJunit } = await import("../../testing/reports/formats.js");
  return format === "json" ? reportAsJson(report) : reportAsJunit(report);
}
