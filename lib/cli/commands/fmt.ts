import { readFile } from "node:fs/promises";
import { Command } from "commander";
import { findBridgeFiles } from "../../node/bridge-files.js";
import { cannotRead, decodeText, readStandardInput } from "../../node/read-text.js";
import { STDIN } from "../json-option.js";
import { examples } from "../options.js";
import { print, reportFailure } from "../output.js";
import { pathsToRead } from "../paths.js";

interface FmtOptions {
  check?: boolean;
}

export function fmtCommand(): Command {
  return new Command("fmt")
    .description("rewrite .bridge files in the canonical layout")
    .argument("<paths...>", ".bridge files, folders to search for them, or - for stdin")
    .option("--check", "write nothing: list the files that would change, and fail if there are any")
    .addHelpText(
      "after",
      examples(
        "bridgeflow fmt bridges/",
        "bridgeflow fmt --check .",
        "bridgeflow fmt - < weather.bridge",
      ),
    )
    .action(fmt);
}

async function fmt(paths: string[], options: FmtOptions): Promise<void> {
  if (paths.includes(STDIN)) {
    if (paths.length > 1) throw new Error("Give either files or - for stdin, but not both");
    return formatStandardInput(options);
  }
  for (const path of await findBridgeFiles(await pathsToRead(paths, {}))) {
    await formatFile(path, options).catch(reportFailure);
  }
}

async function formatStandardInput({ check }: FmtOptions): Promise<void> {
  const { formatSource } = await import("../../tooling/format/index.js");
  const source = await readStandardInput();
  const formatted = formatSource(source);
  if (check && formatted !== source.text) await reportUnformatted(source.filename!);
  if (!check && formatted !== "") await print(formatted);
}

async function formatFile(path: string, { check }: FmtOptions): Promise<void> {
  const { formatSource } = await import("../../tooling/format/index.js");
  const { encodeLike, rewriteFile } = await import("../../node/rewrite.js");
  const bytes = await readFile(path).catch((cause: unknown) => {
    throw cannotRead(path, cause);
  });
  const source = decodeText(bytes, path);
  const formatted = formatSource(source);
  if (formatted === source.text) return;
  if (check) return reportUnformatted(path);
  await rewriteFile(path, encodeLike(bytes, formatted));
  await print(`Formatted ${path}`);
}

async function reportUnformatted(name: string): Promise<void> {
  process.exitCode = 1;
  await print(`Not formatted: ${name}`);
}
