import { Command } from "commander";
import { chooseTarget, loadDocument } from "../load-document.js";
import { examples, fieldsOption, operationOption, pathsArgument } from "../options.js";
import { print } from "../output.js";

interface GraphOptions {
  operation?: string;
  fields?: string[];
}

export function graphCommand(): Command {
  return new Command("graph")
    .description("print a bridge's graph in Graphviz's DOT language")
    .addArgument(pathsArgument())
    .addOption(operationOption())
    .addOption(fieldsOption("grey out what these output fields do not need"))
    .addHelpText(
      "after",
      examples(
        "bridgeflow graph weather.bridge | dot -Tsvg > weather.svg",
        "bridgeflow graph bridges/ --operation Query.country --fields name,neighbours.name",
      ),
    )
    .action(graph);
}

async function graph(paths: string[], options: GraphOptions): Promise<void> {
  const document = await loadDocument(paths);
  const target = chooseTarget(document, options);
  const { toDot } = await import("../../core.js");
  await print(toDot(document, target));
}
