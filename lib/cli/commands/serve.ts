import { Command } from "commander";
import type { Settings } from "../../settings/model.js";
import { SETTING_NAMES } from "../../settings/table.js";
import { examples, pathsArgument } from "../options.js";
import { withSettings } from "../settings.js";

const SETTINGS_HELP = `
Each flag can also be a key of bridgeflow.yaml (maxDepth: 10), or a variable
(BRIDGEFLOW_MAX_DEPTH=10). A flag wins over a variable, and that over the file.`;

export function serveCommand(): Command {
  const command = new Command("serve")
    .description("serve bridges as a GraphQL API")
    .addArgument(pathsArgument())
    .addHelpText("after", SETTINGS_HELP)
    .addHelpText(
      "after",
      examples(
        "bridgeflow serve bridges/ --watch",
        "bridgeflow serve shop.bridge --schema api.graphql --tools ./tools.js",
        "bridgeflow serve bridges/ --host 0.0.0.0 --port 8080 --env API_KEY",
        "bridgeflow serve bridges/ --redis redis://localhost:6379",
      ),
    );
  const names = SETTING_NAMES.filter((name) => name !== "strict");
  return withSettings(command, names, startServing);
}

async function startServing(paths: string[], settings: Settings): Promise<void> {
  const { setUpUpstreams } = await import("../../node/dispatcher.js");
  await setUpUpstreams(settings);
  const { serve } = await import("../../server/index.js");
  await serve(paths, settings);
}
