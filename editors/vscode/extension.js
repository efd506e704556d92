import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node.js";

let client;

export async function activate() {
  const [command, ...args] = workspace.getConfiguration("bridgeflow").get("command");
  // Schemas are sent too, so that their unsaved text counts.
  const documentSelector = [{ language: "bridge" }, { pattern: "**/*.graphql" }];
  client = new LanguageClient("bridgeflow", "Bridge", { command, args }, { documentSelector });
  await client.start();
}

export function deactivate() {
  return client?.stop();
}
