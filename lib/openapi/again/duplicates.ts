// A merge sees one file at a time, but the user may have declared a block in a file of their own.
import { join } from "node:path";
import { groupBy } from "../../base/group-by.js";
import { BRIDGE_FILE, searchFolders } from "../../node/bridge-files.js";
import type { Plan } from "./plan.js";
import { namesInBridges } from "./soundness.js";
import { readIfThere } from "./text-file.js";

/** An error for each block that the import would add, and that another file has. */
export async function findDuplicateBlocks({ folder, texts }: Plan): Promise<string[]> {
  const changed = [...texts].filter(([name]) => BRIDGE_FILE.test(name));
  if (changed.length === 0) return [];
  const before = new Map<string, string[]>();
  // The folder of a first import may not be there yet.
  for (const path of await searchFolders([folder], BRIDGE_FILE).catch(() => [])) {
    before.set(path, namesInBridges((await readIfThere(path))?.text ?? "") ?? []);
  }
  if (before.size === 0) return [];

  const after = new Map(before);
  for (const [name, text = ""] of changed) {
    after.set(join(folder, name), namesInBridges(text) ?? []);
  }
  const known = duplicatesAmong(before);
  return [...duplicatesAmong(after)]
    .filter(([block, paths]) => paths.length > (known.get(block)?.length ?? 0))
    .map(([block, paths]) => `${paths.join(", ")}: Each has the ${block}`);
}

function duplicatesAmong(blocksByPath: Map<string, string[]>): Map<string, string[]> {
  const declared = [...blocksByPath].flatMap(([path, blocks]) =>
    blocks.map((block) => ({ block, path })),
  );
  const repeated = [...groupBy(declared, ({ block }) => block)].filter(([, all]) => all.length > 1);
  return new Map(repeated.map(([block, all]) => [block, all.map(({ path }) => path)]));
}
