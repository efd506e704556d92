// Which files belong together. docs/editors.md states the rules.
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { BRIDGE_FILE } from "../../node/bridge-files.js";
import { filesIn, isInside, SCHEMA_FILE } from "../../node/folders.js";
import { SETTINGS_FILE } from "../../node/load-settings.js";
import { readSettingsFile } from "../../node/settings-file.js";
import type { ServerOptions } from "./options.js";

/** The folder of a document, and how far down the document goes. */
export interface Root {
  folder: string;
  reach: "folder" | "upToNextSchema" | "everything";
}

export class Layout {
  private readonly namedRoots: string[];

  constructor(
    private readonly workspaceFolders: string[],
    options: ServerOptions,
  ) {
    // The innermost comes first.
    this.namedRoots = (options.root ?? [])
      .map((it) => resolve(it))
      .sort((a, b) => b.length - a.length);
  }

  async rootOf(file: string): Promise<Root> {
    const named = this.namedRoots.find((root) => isInside(root, file));
    if (named) return { folder: named, reach: "everything" };

    const folders = this.foldersAround(file);
    const configured = await firstConfigured(folders);
    if (configured) return { folder: configured, reach: "everything" };

    for (const folder of folders) {
      if (await hasSchema(folder)) return { folder, reach: "upToNextSchema" };
    }
    return { folder: dirname(file), reach: "folder" };
  }

  /** Whether the user has opened or named a folder that holds it. */
  isChosen(path: string): boolean {
    return [...this.workspaceFolders, ...this.namedRoots].some((it) => isInside(it, path));
  }

  /** The file's folder, then those above it in the workspace. */
  private foldersAround(file: string): string[] {
    const folders: string[] = [];
    for (let folder = dirname(file); ; folder = dirname(folder)) {
      folders.push(folder);
      const above = dirname(folder);
      const mayClimb = above !== folder && this.workspaceFolders.some((it) => isInside(it, above));
      if (!mayClimb) return folders;
    }
  }

  async bridgesOf({ folder, reach }: Root): Promise<string[]> {
    const files = await filesIfAny(folder, BRIDGE_FILE);
    if (reach === "folder") return files;
    for (const inner of await foldersIn(folder)) {
      if (this.namedRoots.includes(inner)) continue;
      if (reach === "upToNextSchema" && (hasSettings(inner) || (await hasSchema(inner)))) continue;
      files.push(...(await this.bridgesOf({ folder: inner, reach })));
    }
    return files;
  }

  /** Unless schemas are named, they are those in the root and in each bridge's folder. */
  async schemasOf(root: Root | undefined, bridges: string[], schema?: string[]): Promise<string[]> {
    const named = schema?.map((path) => resolve(path));
    const nearby = root ? [root.folder, ...bridges.map(dirname)] : [];
    const files: string[] = [];
    for (const fileOrFolder of new Set(named ?? nearby)) {
      const found = await filesIfAny(fileOrFolder, SCHEMA_FILE);
      files.push(...(named && found.length === 0 ? [fileOrFolder] : found));
    }
    return files;
  }
}

function hasSettings(folder: string): boolean {
  return existsSync(join(folder, SETTINGS_FILE));
}

/** An import writes a settings file into its folder, which makes no project of its own. */
async function firstConfigured(folders: string[]): Promise<string | undefined> {
  const configured = folders.filter(hasSettings);
  for (const folder of configured.slice(0, -1)) {
    const settings = await readSettingsFile(join(folder, SETTINGS_FILE)).catch(() => undefined);
    if (!settings || Object.keys(settings).join() !== "imports") return folder;
  }
  return configured.at(-1);
}

async function hasSchema(folder: string): Promise<boolean> {
  return (await filesIfAny(folder, SCHEMA_FILE)).length > 0;
}

// A folder that cannot be listed, such as that of a file not yet saved, counts as empty.
function filesIfAny(folder: string, pattern: RegExp): Promise<string[]> {
  return filesIn(folder, pattern).catch(() => []);
}

async function foldersIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  return entries
    .filter((it) => it.isDirectory() && !it.name.startsWith(".") && it.name !== "node_modules")
    .map(({ name }) => join(folder, name));
}
