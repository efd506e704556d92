import { existsSync } from "node:fs";
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { messageOf } from "../../base/values.js";
import { starterFiles } from "./files.js";

const INSTALLED_SCHEMAS = "node_modules/bridgeflow/editors";
/** The commands ask for it to be renamed, but not once a bridgeflow.yaml hides it. */
const MISNAMED_SETTINGS = "bridgeflow.yml";

/** Writes a first gateway, unless one of its names is taken. Gives the paths of its files. */
export async function writeStarter(folder: string): Promise<string[]> {
  const files = starterFiles(wayToSchemas(folder));
  const taken = (await openFolder(folder)).filter(
    (name) => Object.hasOwn(files, name.toLowerCase()) || name === MISNAMED_SETTINGS,
  );
  if (taken.length > 0) {
    throw new Error(`${folder} already has ${taken.join(", ")}. Nothing was written.`);
  }

  const written: string[] = [];
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name);
    await writeFile(path, text, { flag: "wx" });
    written.push(path);
  }
  return written;
}

/** Makes it if need be, and gives the names in it. */
async function openFolder(folder: string): Promise<string[]> {
  try {
    if (!existsSync(folder)) await mkdir(folder, { recursive: true });
    return await readdir(folder);
  } catch (cause) {
    throw new Error(`Cannot use "${folder}" as a folder: ${messageOf(cause)}`, { cause });
  }
}

/** Only to a project's own copy, since a path to any other would not hold on a colleague's machine. */
function wayToSchemas(folder: string): string | undefined {
  if (!existsSync(INSTALLED_SCHEMAS)) return undefined;
  return encodeURI(relative(folder, INSTALLED_SCHEMAS).replaceAll(sep, "/"));
}
