// A shell's `gateway/*` names all that is in a folder, and a command reads only some of it.
import { existsSync, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { groupBy } from "../base/group-by.js";
import { findBridgeFiles } from "../node/bridge-files.js";
import { SCHEMA_FILE } from "../node/folders.js";
import { TEST_EXTENSION } from "../node/load-settings.js";

/** Settings, descriptions, tools, notes, and the copies that an import keeps. */
const SIDE_FILE = /\.(ya?ml|json|[cm]?[jt]s|md|orig\d*)$/i;

/** What a command takes among its paths, besides bridges. */
interface Kinds {
  schemas?: boolean;
  tests?: boolean;
}

export async function pathsToRead(given: string[], { schemas, tests }: Kinds): Promise<string[]> {
  const paths = (await withGlobsAsFolders(given)).filter((path) => {
    if (SCHEMA_FILE.test(path)) return schemas;
    if (TEST_EXTENSION.test(path)) return tests;
    return !SIDE_FILE.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile();
  });
  // Reading the wrong file gives an error, and reading none would pass for success.
  return paths.length > 0 ? paths : given;
}

async function withGlobsAsFolders(paths: string[]): Promise<string[]> {
  const globbed = new Set<string>();
  for (const [folder, entries] of groupBy(paths, dirname)) {
    if (await isGlobOf(folder, entries)) globbed.add(folder);
  }
  // A hidden or missing file has been named by hand.
  const isFromGlob = (path: string): boolean =>
    globbed.has(dirname(path)) && !isHidden(basename(path)) && existsSync(path);
  return [...new Set(paths.map((path) => (isFromGlob(path) ? dirname(path) : path)))];
}

/** Whether they are all that the folder has, including something that nobody would name by hand. */
async function isGlobOf(folder: string, entries: string[]): Promise<boolean> {
  const named = new Set(entries.map((entry) => basename(entry)));
  // The command reports what cannot be read.
  const names = await readdir(folder).catch(() => []);
  const visible = names.filter((name) => !isHidden(name));
  if (!visible.every((name) => named.has(name))) return false;
  const bridges = await findBridgeFiles([folder]).catch(() => []);

  const isOfGateway = (path: string): boolean =>
    SCHEMA_FILE.test(path) ||
    TEST_EXTENSION.test(path) ||
    bridges.some((bridge) => bridge === path || bridge.startsWith(path + sep));
  return bridges.length > 0 && !visible.every((name) => isOfGateway(join(folder, name)));
}

function isHidden(name: string): boolean {
  return name.startsWith(".");
}
