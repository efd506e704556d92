// What each import last wrote, against which the user's edits are found.
import { createHash } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { parseJson, stringifyJson } from "../../base/json.js";
import { cannotRead } from "../../node/read-text.js";
import { fileNameOf } from "../write/files.js";
import { readIfThere } from "./text-file.js";

/** By the name of each file: its text or, for the description, its digest. */
export type Base = Map<string, string>;

/** Hidden, so no command searches it. Git stores a copy of an unedited file at no cost. */
export const BASE_FOLDER = ".imported";
const BASE_FILE = /^(.+\.(?:bridge|graphql|json))\.base$/;

export function basePath(importName: string, file: string): string {
  return join(BASE_FOLDER, fileNameOf(importName), `${file}.base`);
}

export async function readBase(folder: string, importName: string): Promise<Base> {
  const path = join(folder, BASE_FOLDER, fileNameOf(importName));
  const base: Base = new Map();
  for (const entry of await namesIn(path)) {
    const name = BASE_FILE.exec(entry)?.[1];
    const file = name === undefined ? undefined : await readIfThere(join(path, entry));
    if (file) base.set(name!, file.text);
  }
  return base;
}

export async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === "ENOENT" || cause.code === "ENOTDIR") return [];
    throw cannotRead(folder, cause);
  });
  return names.sort();
}

/** A description may be many megabytes, so it is not kept twice. Its layout does not count. */
export function digestOf(description: string): string {
  const digest = createHash("sha256").update(withoutLayout(description)).digest("hex");
  return `sha256 ${digest}\n`;
}

function withoutLayout(json: string): string {
  try {
    return stringifyJson(parseJson(json));
  } catch {
    return json;
  }
}
