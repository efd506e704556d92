import { LOG_LEVELS } from "../../base/tool-types.js";
import { Command, Option, InvalidArgumentError } from "commander";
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
    .addOption(numberOption("--workers <n>", "how many processes share the port", 1, 1024))
    .option("--cors <origin>", "let pages of this origin call, or * for all (repeatable)", append)
    .option("--cors-credentials", "let those pages send cookies")
    .option("--explorer", "give browsers GraphiQL (default: unless NODE_ENV is production)")
    .option("--no-explorer", "give browsers no GraphiQL")
    .option("--no-introspection", "refuse introspection, and suggest no names in errors")
    .option("--persisted <file>", "run only the operations of an Apollo or Relay manifest")
    .addOption(
      numberOption("--max-fields <n>", "how many fields a query may have", 1).default(100_000),
    )
    .addOption(numberOption("--max-batch <n>", "how many operations one POST may list", 1))
    .addOption(numberOption("--max-calls <n>", "how many calls an operation may make", 0))
    .addOption(numberOption("--timeout <ms>", "how long one call may take, or 0 for no limit", 0))
    .addOption(
      new Option("--log-format <format>", "how log lines are written")
        .choices(["text", "json"])
        .default("text"),
    )
    .addOption(
      new Option("--log-level <level>", "the least that is logged")
        .choices(LOG_LEVELS)
        .default("info"),
    )
    .option("--access-log", "log a line for each request")
    .option("--metrics", "serve /metrics for Prometheus")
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
