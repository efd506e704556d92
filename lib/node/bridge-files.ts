import { readdir, realpath, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import type { Source } from "../base/source.js";
import { cannotRead, readTextFile } from "./read-text.js";

export const BRIDGE_FILE = /\.bridge$/i;

/** Reads the files that `findBridgeFiles` finds. */
export async function readBridgeFiles(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const file of await findBridgeFiles(paths)) sources.push(await readTextFile(file));
  return sources;
}

export function findBridgeFiles(paths: readonly string[]): Promise<string[]> {
  return findFilesOfKind(paths, BRIDGE_FILE, ".bridge");
}

/**
 * Each named file, and the files of a kind at any depth in each named folder, in order of name.
 * A file that is reached twice is listed once. Hidden entries and node_modules are not searched.
 */
export async function findFilesOfKind(
  paths: readonly string[],
  extension: RegExp,
  kind: string,
): Promise<string[]> {
  const found: string[] = [];
  for (const path of paths) {
    const stats = await stat(path).catch((cause: unknown) => {
      throw cannotRead(path, cause);
    });
    const files = stats.isDirectory() ? await searchFolder(path, extension) : [path];
    if (files.length === 0) throw new Error(`There are no ${kind} files in ${path}`);
    found.push(...files);
  }
  return withoutRepeats(found);
}

/** The files of another kind that the same search finds. Beside a named file, its folder is searched. */
export async function searchFolders(
  paths: readonly string[],
  extension: RegExp,
): Promise<string[]> {
  const found: string[] = [];
  for (const path of paths) {
    const isFile = (await stat(path).catch(() => undefined))?.isFile();
    found.push(...(await searchFolder(isFile ? dirname(path) : path, extension)));
  }
  return withoutRepeats(found);
}

/** Of several names for one file, the first stays. */
export async function withoutRepeats(files: readonly string[]): Promise<string[]> {
  const filesByRealPath = new Map<string, string>();
  for (const file of files) {
    const key = await identify(file);
    if (!filesByRealPath.has(key)) filesByRealPath.set(key, file);
  }
  return [...filesByRealPath.values()];
}

async function searchFolder(
  folder: string,
  extension: RegExp,
  visited = new Set<string>(),
): Promise<string[]> {
  // A symbolic link can lead back to a folder above it.
  const key = await identify(folder);
  if (visited.has(key)) return [];
  visited.add(key);

  const names = await readdir(folder).catch((cause: unknown) => {
    throw cannotRead(folder, cause);
  });
  const files: string[] = [];
  for (const name of names.sort()) {
    if (name.startsWith(".") || name === "node_modules") continue;
    const path = join(folder, name);
    // A broken link matters only if it is named like a wanted file, and reading it then says so.
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isDirectory()) files.push(...(await searchFolder(path, extension, visited)));
    else if (extension.test(name)) files.push(path);
  }
  return files;
}

/** A pipe, such as a shell's `<(…)`, has no real path. */
function identify(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path));
}
