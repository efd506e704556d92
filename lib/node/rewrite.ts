import { randomUUID } from "node:crypto";
import { access, constants, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { detectEncoding } from "./read-text.js";

/** Encodes `text` as `original` is encoded, with a byte-order mark if that has one. */
export function encodeLike(original: Uint8Array, text: string): Buffer {
  const encoding = detectEncoding(original);
  const start = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4));
  const marked = start.startsWith("\uFEFF") ? `\uFEFF${text}` : text;
  if (encoding === "UTF-8") return Buffer.from(marked);
  const bytes = Buffer.from(marked, "utf16le");
  return encoding === "UTF-16BE" ? bytes.swap16() : bytes;
}

/** Replaces a file's content in one step, so that a failure leaves the old content whole. */
export async function rewriteFile(path: string, content: Uint8Array): Promise<void> {
  try {
    await replace(await realpath(path), content);
  } catch (cause) {
    const { errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
    throw new Error(`Cannot write ${path}: ${reason}`, { cause });
  }
}

async function replace(target: string, content: Uint8Array): Promise<void> {
  const stats = await stat(target);
  if (!stats.isFile()) throw new Error("it is not a regular file");
  // A rename asks only the folder, and would get past a read-only file.
  await access(target, constants.W_OK);

  const temporary = join(dirname(target), `.bridgeflow-${randomUUID()}`);
  const file = await open(temporary, "wx", 0o600);
  try {
    try {
      await file.writeFile(content);
      // Not everyone may give a file away. It then belongs to whoever formatted it.
      await file.chown(stats.uid, stats.gid).catch(() => {});
      await file.chmod(stats.mode);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}
