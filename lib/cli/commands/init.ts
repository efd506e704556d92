import { Command } from "commander";
import { forShell } from "../../base/shell.js";
import { examples } from "../options.js";
import { print } from "../output.js";

export function initCommand(): Command {
  return new Command("init")
    .description("write a small gateway, with its settings and a test")
    .argument("<folder>", "where to write it. No file is overwritten")
    .addHelpText("after", examples("bridgeflow init gateway"))
    .action(init);
}

async function init(folder: string): Promise<void> {
  const { writeStarter } = await import("../../tooling/starter/write.js");
  const written = await writeStarter(folder);
  const argument = forShell(folder);
  const lines = [
    ...written.map((path) => `Wrote ${path}`),
    "",
    "Test it, then serve it and ask for { hello }:",
    `  bridgeflow test ${argument}`,
    `  bridgeflow serve ${argument} --watch`,
  ];
  await print(lines.join("\n"));
}
