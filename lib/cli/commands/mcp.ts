import { Command } from "commander";
import type { SettingName, Settings } from "../../settings/model.js";
import { SETTING_NAMES, SETTINGS, settle } from "../../settings/table.js";
import { examples, pathsArgument } from "../options.js";
import { withSettings } from "../settings.js";

/** They are about a port, or about clients that write their own queries. */
const FOR_HTTP: SettingName[] = [
  "cors",
  "corsCredentials",
  "explorer",
  "persisted",
  "trustProxy",
  "maxBatch",
  "maxSubscriptions",
  "metrics",
];

const TOKEN_HELP = `
Put the caller's token in BRIDGEFLOW_MCP_TOKEN. Each call has it as a bearer token.`;

export function mcpCommand(): Command {
  const command = new Command("mcp")
    .description("offer operations as MCP tools, over stdin and stdout")
    .addArgument(pathsArgument())
    .addHelpText("after", TOKEN_HELP)
    .addHelpText(
      "after",
      examples(
        "bridgeflow mcp gateway/ --mcp gateway/agent",
        "bridgeflow mcp gateway/ --mcp gateway/agent --mcp-mutations",
      ),
    );
  return withSettings(command, SETTING_NAMES.filter(isUsed), startServing);
}

function isUsed(name: SettingName): boolean {
  if (name === "drainTimeout") return true;
  return SETTINGS[name].needs !== "command" && !FOR_HTTP.includes(name);
}

async function startServing(paths: string[], given: Partial<Settings>): Promise<void> {
  const settings = settle(given);
  const { setUpUpstreams } = await import("../../node/dispatcher.js");
  await setUpUpstreams(settings);
  const { serveOverStdio } = await import("../../server/mcp/stdio.js");
  await serveOverStdio(paths, settings);
}
