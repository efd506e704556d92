import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { SettingName, Settings } from "../settings/model.js";
import { SETTING_NAMES, settle } from "../settings/table.js";
import { readVariables } from "../settings/variables.js";

export const SETTINGS_FILE = "bridgeflow.yaml";

export const TEST_EXTENSION = /\.test\.ya?ml$/i;

export interface SettingsRequest {
  /** The files and folders of the bridges. */
  paths: string[];
  /** Another file than the one among them. */
  config?: string;
  /** The flags, or a program's options. */
  given?: Partial<Settings>;
  /** The settings that are used. A wrong variable for any other does no harm. */
  names?: SettingName[];
}

/** What is given wins over a variable, and that over the file. */
export async function loadSettings(request: SettingsRequest): Promise<Settings> {
  const { paths, config = findSettingsFile(paths), given = {}, names = SETTING_NAMES } = request;
  const open = names.filter((name) => given[name] === undefined);
  const variables = readVariables(open, process.env);
  if (config === undefined) return settle(given, variables);
  // Without a file, nobody waits for the YAML parser to load.
  const { readSettingsFile } = await import("./settings-file.js");
  return settle(given, variables, await readSettingsFile(config));
}

/** In the first folder or, if there are only files, beside the first. */
export function findSettingsFile(paths: string[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  return settingsFileIn(paths.find(isFolder) ?? dirname(first));
}

export function settingsFileIn(folder: string): string | undefined {
  const file = join(folder, SETTINGS_FILE);
  if (existsSync(file)) return file;

  // Passing over it would serve without the rules that it holds.
  const misnamed = join(folder, "bridgeflow.yml");
  if (existsSync(misnamed)) throw new Error(`Rename ${misnamed} to ${SETTINGS_FILE}`);
  return undefined;
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
