import { Command, Option } from "commander";
import { renderSvg } from "../../tooling/svg.js";
import { loadDocument } from "../../tooling/load-document.js";
import { chooseTarget } from "../target.js";
import { examples, fieldsOption, operationOption, pathsArgument } from "../options.js";
import { print } from "../output.js";

interface GraphOptions {
  operation?: string;
  fields?: string[];
  format: "dot" | "svg";
}

export function graphCommand(): Command {
  return new Command("graph")
    .description("print a bridge's graph in Graphviz's DOT language, or as an SVG image")
    .addArgument(pathsArgument())
    .addOption(operationOption())
    .addOption(fieldsOption("grey out what these output fields do not need"))
    .addOption(
      new Option("--format <format>", "what to print").choices(["dot", "svg"]).default("dot"),
    )
    .addHelpText(
      "after",
      examples(
        "bridgeflow graph weather.bridge --format svg > weather.svg",
        "bridgeflow graph bridges/ --operation Query.country --fields name,neighbours.name",
      ),
    )
    .action(graph);
}

async function graph(paths: string[], options: GraphOptions): Promise<void> {
  const document = await loadDocument(paths);
  const target = chooseTarget(document, options);
  const { toDot } = await import("../../core.js");
  const dot = toDot(document, target);
  await print(options.format === "svg" ? await renderSvg(dot) : dot);
}
