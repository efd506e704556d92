import { readdir } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";

export const SCHEMA_FILE = /\.graphql$/i;

/** Those directly in the folder that are not hidden, in order of name. */
export async function filesIn(folder: string, pattern: RegExp): Promise<string[]> {
  const names = (await readdir(folder)).filter(
    (name) => pattern.test(name) && !name.startsWith("."),
  );
  return names.sort().map((name) => join(folder, name));
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
