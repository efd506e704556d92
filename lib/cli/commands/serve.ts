import { Command, InvalidArgumentError } from "commander";
import { setUpUpstreams } from "../../node/dispatcher.js";
import { examples, numberOption, pathsArgument, portOption, toolsOption } from "../options.js";
import type { ServeOptions } from "../../server/options.js";

const LONGEST_WAIT_SECONDS = 86_400;

export function serveCommand(): Command {
  return new Command("serve")
    .description("serve bridges as a GraphQL API")
    .addArgument(pathsArgument())
    .option(
      "--schema <path>",
      "a .graphql file or folder, in place of those beside the bridges (repeatable)",
      append,
    )
    .addOption(toolsOption())
    .option("--env <NAME>", "show a variable to bridges in context.env (repeatable)", appendName)
    .option("--redis <url>", "keep the HTTP cache in Redis, where replicas share it")
    .option("--host <address>", "the address to listen on", checkHost, "127.0.0.1")
    .addOption(portOption(4000))
    .addOption(numberOption("--max-body <bytes>", "the largest request body", 1).default(1_048_576))
    .addOption(numberOption("--max-depth <fields>", "how deeply a query may nest", 1).default(15))
    .addOption(
      numberOption(
        "--keep-alive <seconds>",
        "how long an idle connection stays open",
        1,
        LONGEST_WAIT_SECONDS,
      ).default(65),
    )
    .addOption(
      numberOption(
        "--drain-timeout <seconds>",
        "how long a shutdown waits for work in flight",
        1,
        LONGEST_WAIT_SECONDS,
      ).default(20),
    )
    .option("--watch", "reload when a .bridge or .graphql file changes")
    .option("--trace", "add each request's calls to its response, as extensions.traces")
    .addHelpText(
      "after",
      examples(
        "bridgeflow serve bridges/ --watch",
        "bridgeflow serve shop.bridge --schema api.graphql --tools ./tools.js",
        "bridgeflow serve bridges/ --host 0.0.0.0 --port 8080 --env API_KEY",
        "bridgeflow serve bridges/ --redis redis://localhost:6379",
      ),
    )
    .action(async (paths: string[], options: ServeOptions) => {
      await setUpUpstreams();
      const { serve } = await import("../../server/index.js");
      await serve(paths, options);
    });
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function appendName(name: string, earlier?: string[]): string[] {
  if (/^[^=,\s]+$/.test(name)) return append(name, earlier);
  throw new InvalidArgumentError("Give the name of one variable, as in --env A --env B.");
}

/** To Node an empty host means every address, which an unset shell variable does not. */
function checkHost(host: string): string {
  if (host.trim() !== "") return host;
  throw new InvalidArgumentError("Give an address, such as 127.0.0.1 or 0.0.0.0.");
}
