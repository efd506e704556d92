import { Command } from "commander";
import type { Settings } from "../../settings/model.js";
import { examples, pathsArgument } from "../options.js";
import { print } from "../output.js";
import { withSettings } from "../settings.js";

export function schemaCommand(): Command {
  const command = new Command("schema")
    .description("print the schema that clients see, for code generators and registries")
    .addArgument(pathsArgument())
    .addHelpText("after", examples("bridgeflow schema bridges/ > schema.graphql"));
  return withSettings(command, ["schema"], printServedSchema);
}

async function printServedSchema(paths: string[], settings: Settings): Promise<void> {
  const { findFiles } = await import("../../server/files.js");
  const { loadServedSchema, printForClients } = await import("../../server/schema.js");
  const { schemas } = await findFiles(paths, settings.schema);
  await print(await printForClients(await loadServedSchema(schemas)));
}
