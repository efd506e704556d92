import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { findBridgeFiles, withoutRepeats } from "../node/bridge-files.js";
import { filesIn, SCHEMA_FILE } from "../node/folders.js";
import { cannotRead } from "../node/read-text.js";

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
  const named = [...schemaFlags, ...paths.filter((path) => SCHEMA_FILE.test(path))];
  const bridgePaths = paths.filter((path) => !SCHEMA_FILE.test(path));
  if (bridgePaths.length === 0) throw new Error("Name a .bridge file, or a folder that has some");
  const bridges = await findBridgeFiles(bridgePaths);

  const folders = [...bridgePaths.filter((it) => !bridges.includes(it)), ...bridges.map(dirname)];
  const schemas = named.length > 0 ? await findSchemaFiles(named) : await schemasIn(folders);
  if (schemas.length === 0) {
    throw new Error("Found no .graphql file beside the bridges. Add one, or name it with --schema");
  }
  return { bridges, schemas };
}

/** Each named file, and the .graphql files directly in each named folder. */
export async function findSchemaFiles(paths: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const path of paths) {
    const found = await filesAt(path);
    if (found.length === 0) throw new Error(`There are no .graphql files in ${path}`);
    files.push(...found);
  }
  return withoutRepeats(files);
}

async function schemasIn(folders: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const folder of new Set(folders)) files.push(...(await filesAt(folder)));
  return withoutRepeats(files.filter((file) => SCHEMA_FILE.test(file)));
}

async function filesAt(path: string): Promise<string[]> {
  try {
    return (await stat(path)).isDirectory() ? await filesIn(path, SCHEMA_FILE) : [path];
  } catch (cause) {
    throw cannotRead(path, cause);
  }
}
