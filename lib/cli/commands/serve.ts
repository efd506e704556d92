import { Command } from "commander";
import { setUpUpstreams } from "../../node/dispatcher.js";
import type { ServeOptions } from "../../server/options.js";
import { addOptions, examples, pathsArgument } from "../options.js";
import { serveOptionGroups } from "../serve-options.js";
import { applyVariables } from "../variables.js";

const VARIABLES_HELP = `
Each flag can also be set as a variable: BRIDGEFLOW_MAX_DEPTH=10,
BRIDGEFLOW_ACCESS_LOG=true, BRIDGEFLOW_ENV=API_KEY,API_URL. A flag wins.`;

export function serveCommand(): Command {
  const command = new Command("serve")
    .description("serve bridges as a GraphQL API")
    .addArgument(pathsArgument());
  for (const [heading, options] of Object.entries(serveOptionGroups())) {
    addOptions(
      command,
      options.map((option) => option.helpGroup(heading)),
    );
  }
  return command
    .addHelpText("after", VARIABLES_HELP)
    .addHelpText(
      "after",
      examples(
        "bridgeflow serve bridges/ --watch",
        "bridgeflow serve shop.bridge --schema api.graphql --tools ./tools.js",
        "bridgeflow serve bridges/ --host 0.0.0.0 --port 8080 --env API_KEY",
        "bridgeflow serve bridges/ --redis redis://localhost:6379",
      ),
    )
    .hook("preAction", () => applyVariables(command))
    .action(startServing);
}

async function startServing(paths: string[], options: ServeOptions): Promise<void> {
  if (options.corsCredentials) {
    const { checkCredentials } = await import("../../server/http/cors.js");
    checkCredentials(options.cors ?? []);
  }
  await setUpUpstreams(options);
  const { serve } = await import("../../server/index.js");
  await serve(paths, options);
}
