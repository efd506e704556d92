// Which files a `$ref` may lead to.
import { realpath } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../base/values.js";
import { isInside } from "../../node/folders.js";
import { refusal, type Mention } from "./mentions.js";
import { isRemote, readSource, type LocatedSource } from "./source.js";

export interface Reach {
  /** Where the description itself is. */
  root: URL;
  allowsRemote: boolean;
  /** Beside that of the description, the folder that a `$ref` may lead into. */
  folder: string;
}

export async function readReferencedFile(
  url: URL,
  mention: Mention,
  { root, allowsRemote, folder }: Reach,
): Promise<LocatedSource> {
  if (isRemote(url)) {
    if (!allowsRemote) throw refusal(mention, "is remote. Give --remote-refs to fetch it.");
  } else if (!isLocalFile(url) || isRemote(mention.file.url)) {
    throw refusal(mention, "is neither a file beside the description nor an HTTP URL");
  } else if (!(await isNearby(fileURLToPath(url), [dirname(fileURLToPath(root)), folder]))) {
    throw refusal(mention, "is outside both the description's folder and the current one");
  }
  return readSource(url).catch((cause: unknown) => {
    throw refusal(mention, `cannot be followed. ${messageOf(cause)}`);
  });
}

function isLocalFile(url: URL): boolean {
  try {
    return url.host === "" && fileURLToPath(url) !== "";
  } catch {
    return false;
  }
}

/** A description from a stranger must not copy the user's other files into the schema. */
async function isNearby(path: string, folders: string[]): Promise<boolean> {
  const real = (name: string): Promise<string> => realpath(name).catch(() => name);
  const target = await real(path);
  for (const folder of folders) {
    if (isInside(await real(folder), target)) return true;
  }
  return false;
}
