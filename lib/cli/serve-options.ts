// The flags of `serve`, under the headings that --help shows.
import { InvalidArgumentError, Option } from "commander";
import { LOG_LEVELS } from "../base/tool-types.js";
import {
  environmentOptions,
  ListOption,
  numberOption,
  portOption,
  schemaOption,
  toolsOption,
  upstreamOptions,
} from "./options.js";

const LONGEST_WAIT_SECONDS = 86_400;

export function serveOptionGroups(): Record<string, Option[]> {
  return {
    "Bridges:": [...bridgeOptions(), ...environmentOptions()],
    "Listening:": listeningOptions(),
    "Clients:": clientOptions(),
    "Limits:": limitOptions(),
    "Upstreams:": [
      ...upstreamOptions(),
      new Option("--redis <url>", "keep the HTTP cache in Redis, where replicas share it"),
    ],
    "Monitoring:": monitoringOptions(),
  };
}

function bridgeOptions(): Option[] {
  return [
    schemaOption(),
    toolsOption(),
    new Option("--watch", "reload when a .bridge or .graphql file changes"),
  ];
}

function listeningOptions(): Option[] {
  return [
    new Option("--host <address>", "the address to listen on")
      .argParser(checkHost)
      .default("127.0.0.1"),
    portOption(4000),
    numberOption("--workers <n>", "how many processes share the port", 1, 1024),
    waitOption("--keep-alive", "how long an idle connection stays open").default(65),
    waitOption("--drain-timeout", "how long a shutdown waits for work in flight").default(20),
  ];
}

function clientOptions(): Option[] {
  return [
    new ListOption("--cors <origin>", "let pages of this origin call, or * for all"),
    new Option("--cors-credentials", "let those pages send cookies"),
    new Option("--explorer", "give browsers GraphiQL (default: unless NODE_ENV is production)"),
    new Option("--no-explorer", "give browsers no GraphiQL"),
    new Option("--no-introspection", "refuse introspection, and suggest no names in errors"),
    new Option("--persisted <file>", "run only the operations of an Apollo or Relay manifest"),
  ];
}

function limitOptions(): Option[] {
  return [
    numberOption("--max-body <bytes>", "the largest request body", 1).default(1_048_576),
    numberOption("--max-depth <fields>", "how deeply a query may nest", 1).default(15),
    numberOption("--max-fields <n>", "how many fields a query may have", 1).default(100_000),
    numberOption("--max-batch <n>", "how many operations one POST may list", 1),
    numberOption("--max-calls <n>", "how many calls an operation may make", 0),
    numberOption("--timeout <ms>", "how long one call may take, or 0 for no limit", 0),
  ];
}

function monitoringOptions(): Option[] {
  return [
    new Option("--log-format <format>", "how log lines are written")
      .choices(["text", "json"])
      .default("text"),
    new Option("--log-level <level>", "the least that is logged")
      .choices(LOG_LEVELS)
      .default("info"),
    new Option("--access-log", "log a line for each request"),
    new Option("--metrics", "serve /metrics for Prometheus"),
    new Option("--trace", "add each request's calls to its response, as extensions.traces"),
  ];
}

function waitOption(flag: string, description: string): Option {
  return numberOption(`${flag} <seconds>`, description, 1, LONGEST_WAIT_SECONDS);
}

/** To Node an empty host means every address, which an unset shell variable does not. */
function checkHost(host: string): string {
  if (host.trim() !== "") return host;
  throw new InvalidArgumentError("Give an address, such as 127.0.0.1 or 0.0.0.0.");
}
