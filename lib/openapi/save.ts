import { lstat, mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../base/values.js";

/** Writes all the files or none. They are moved in, so a link of that name is replaced, not followed. */
export async function saveFiles(
  folder: string,
  files: Map<string, string>,
  mayOverwrite: boolean,
): Promise<void> {
  for (const name of files.keys()) await refuseTaken(join(folder, name), mayOverwrite);

  let created: string | undefined;
  let staging: string | undefined;
  try {
    created = await mkdir(folder, { recursive: true });
    staging = await mkdtemp(join(folder, ".import-"));
    for (const [name, text] of files) await writeFile(join(staging, name), text);
    for (const name of files.keys()) await rename(join(staging, name), join(folder, name));
  } catch (cause) {
    if (created) await rm(created, { recursive: true, force: true });
    throw new Error(`Cannot write to ${folder}: ${messageOf(cause)}`, { cause });
  } finally {
    if (staging) await rm(staging, { recursive: true, force: true });
  }
}

async function refuseTaken(path: string, mayOverwrite: boolean): Promise<void> {
  const found = await lstat(path).catch(() => undefined);
  if (found?.isDirectory()) throw new Error(`Cannot write ${path}: it is a folder`);
  if (found && !mayOverwrite) {
    throw new Error(
      `${path} exists already, so nothing was written. Give --force to overwrite it.`,
    );
  }
}
