import { chmod, lstat, mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf } from "../base/values.js";

/** The new content of each path in a folder. A file with none is removed. */
export type Changes = Map<string, string | Uint8Array | undefined>;

type Undo = () => Promise<void>;

/** Makes all the changes or none. Files are moved in, so a link is replaced, not followed. */
export async function saveFiles(folder: string, changes: Changes): Promise<void> {
  if (changes.size === 0) return;
  const undos: Undo[] = [];
  let staging: string;
  try {
    await makeFolder(folder, undos);
    staging = await mkdtemp(join(folder, ".import-"));
    // If an undo fails, this one is not reached, and the user's files are still in there.
    undos.push(() => rm(staging, { recursive: true, force: true }));
    const staged = (index: number): string => join(staging, String(index));
    for (const [index, content] of [...changes.values()].entries()) {
      if (content !== undefined) await writeFile(staged(index), content);
    }
    for (const [index, [name, content]] of [...changes].entries()) {
      await replace(join(folder, name), staged(index), content !== undefined, undos);
    }
  } catch (cause) {
    for (const undo of undos.reverse()) await undo();
    throw new Error(`Cannot write to ${folder}: ${messageOf(cause)}`, { cause });
  }
  await rm(staging, { recursive: true, force: true });
}

async function replace(
  path: string,
  staged: string,
  isStaged: boolean,
  undos: Undo[],
): Promise<void> {
  const found = await lstat(path).catch(() => undefined);
  if (found?.isDirectory()) throw new Error(`${path} is a folder`);
  if (found) {
    await rename(path, `${staged}.old`);
    undos.push(() => rename(`${staged}.old`, path));
  }
  if (!isStaged) return;
  if (found?.isFile()) await chmod(staged, found.mode);
  await makeFolder(dirname(path), undos);
  await rename(staged, path);
  undos.push(() => rm(path));
}

async function makeFolder(path: string, undos: Undo[]): Promise<void> {
  const created = await mkdir(path, { recursive: true });
  if (created) undos.push(() => rm(created, { recursive: true, force: true }));
}
