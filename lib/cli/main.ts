#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { checkCommand } from "./commands/check.js";
import { explainCommand } from "./commands/explain.js";
import { fmtCommand } from "./commands/fmt.js";
import { graphCommand } from "./commands/graph.js";
import { importCommand } from "./commands/import.js";
import { initCommand } from "./commands/init.js";
import { lspCommand } from "./commands/lsp.js";
import { mcpCommand } from "./commands/mcp.js";
import { playgroundCommand } from "./commands/playground.js";
import { runCommand } from "./commands/run.js";
import { schemaCommand } from "./commands/schema.js";
import { serveCommand } from "./commands/serve.js";
import { testCommand } from "./commands/test.js";
import { examples } from "./options.js";
import { exitWhenFlushed, reportFailure, tolerateClosedPipes } from "./output.js";

const { version, description } = createRequire(import.meta.url)("../../package.json") as {
  version: string;
  description: string;
};

const program = new Command("bridgeflow")
  .description(description)
  .version(version)
  .showHelpAfterError("Add --help for the options and some examples.")
  .exitOverride()
  .addHelpText(
    "after",
    examples(
      "bridgeflow init gateway",
      `bridgeflow run weather.bridge --input '{"city":"Bern"}'`,
      "bridgeflow graph weather.bridge | dot -Tsvg > weather.svg",
      "bridgeflow serve bridges/ --watch",
      "bridgeflow run --help",
    ),
  );

// Each command imports the engine inside its action, so that --help stays quick.
const commands = [
  initCommand(),
  importCommand(),
  runCommand(),
  serveCommand(),
  mcpCommand(),
  checkCommand(),
  testCommand(),
  explainCommand(),
  schemaCommand(),
  fmtCommand(),
  graphCommand(),
  playgroundCommand(),
  lspCommand(),
];
for (const command of commands) {
  program.addCommand(command.copyInheritedSettings(program));
  for (const inner of command.commands) inner.copyInheritedSettings(program);
}

// With nothing left to wait for, Node would end here without a word.
process.once("beforeExit", () => {
  void reportFailure(
    new Error("A tool, or its module, is waiting for something that cannot happen"),
  );
});
tolerateClosedPipes();
try {
  await program.parseAsync();
} catch (error) {
  // Commander has already printed its own errors, and the help.
  if (error instanceof CommanderError) process.exitCode = error.exitCode;
  else await reportFailure(error);
}
await exitWhenFlushed();
