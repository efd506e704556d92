import { Command, Option } from "commander";
import { loadTools } from "../../node/load-tools.js";
import { loadDocument } from "../../tooling/load-document.js";
import { renderSvg } from "../../tooling/svg.js";
import { examples, fieldsOption, operationOption, pathsArgument } from "../options.js";
import { print, sendConsoleToStderr } from "../output.js";
import { withSettings } from "../settings.js";
import { chooseTarget } from "../target.js";

interface GraphOptions {
  operation?: string;
  fields?: string[];
  tools?: string;
  format: "dot" | "svg";
}

export function graphCommand(): Command {
  const command = new Command("graph")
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
    );
  return withSettings(command, ["tools"], graph);
}

async function graph(paths: string[], options: GraphOptions): Promise<void> {
  sendConsoleToStderr();
  const document = await loadDocument(paths);
  const target = chooseTarget(document, options);
  const { toDot } = await import("../../core.js");
  const dot = toDot(document, { ...target, tools: await loadTools(options.tools) });
  await print(options.format === "svg" ? await renderSvg(dot) : dot);
}
