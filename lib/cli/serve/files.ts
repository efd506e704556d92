import { readdir, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { findBridgeFiles } from "../../node/bridge-files.js";
import { cannotRead } from "../../node/read-text.js";

const SCHEMA_EXTENSION = /\.graphql$/i;

export interface GatewayFiles {
  bridges: string[];
  schemas: string[];
}

/** Unless schemas are named, they are those in each named folder and in each bridge's folder. */
export async function findFiles(
  paths: string[],
  schemaFlags: string[] = [],
): Promise<GatewayFiles> {
  // A shell's `gateway/*` names the schema among the bridges.
  const named = [...schemaFlags, ...paths.filter((path) => SCHEMA_EXTENSION.test(path))];
  const bridgePaths = paths.filter((path) => !SCHEMA_EXTENSION.test(path));
  if (bridgePaths.length === 0) throw new Error("Name a .bridge file, or a folder that has some");
  const bridges = await findBridgeFiles(bridgePaths);

  const folders = [...bridgePaths.filter((it) => !bridges.includes(it)), ...bridges.map(dirname)];
  const places = named.length > 0 ? named : folders;
  const schemas = new Map<string, string>();
  for (const place of new Set(places)) {
    const files = await filesAt(place);
    if (files.length === 0 && places === named) {
      throw new Error(`There are no .graphql files in ${place}`);
    }
    for (const file of files) {
      if (places === named || SCHEMA_EXTENSION.test(file)) schemas.set(resolve(file), file);
    }
  }
  if (schemas.size === 0) {
    throw new Error("Found no .graphql file beside the bridges. Add one, or name it with --schema");
  }
  return { bridges, schemas: [...schemas.values()] };
}

async function filesAt(path: string): Promise<string[]> {
  try {
    if (!(await stat(path)).isDirectory()) return [path];
    return (await readdir(path))
      .filter((name) => SCHEMA_EXTENSION.test(name) && !name.startsWith("."))
      .sort()
      .map((name) => join(path, name));
  } catch (cause) {
    throw cannotRead(path, cause);
  }
}
