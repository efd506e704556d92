import { createReadStream } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { Source } from "../../base/source.js";
import { messageOf } from "../../base/values.js";
import { cannotRead, decodeText } from "../../node/read-text.js";

const MAX_MEBIBYTES = 64;
const DOWNLOAD_TIMEOUT_MS = 60_000;

export function isRemote({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/** For messages. A URL's password and query may be secrets. */
export function displayName(url: URL): string {
  if (isRemote(url)) return url.origin + url.pathname;
  const path = fileURLToPath(url);
  return relative(".", path).startsWith("..") ? path : relative(".", path) || ".";
}

export async function readSource(url: URL): Promise<Source> {
  const name = displayName(url);
  let bytes: Buffer | undefined;
  try {
    bytes = await readUpToLimit(isRemote(url) ? await download(url) : createReadStream(url));
  } catch (cause) {
    if (!isRemote(url)) throw cannotRead(name, cause);
    const reason = messageOf((cause as Error).cause ?? cause);
    throw new Error(`Cannot fetch ${name}: ${reason}`, { cause });
  }
  if (!bytes) throw new Error(`${name} is larger than ${MAX_MEBIBYTES} MiB, the most that is read`);
  return decodeText(bytes, name);
}

async function download(url: URL): Promise<AsyncIterable<Uint8Array> | Uint8Array[]> {
  const bare = new URL(url);
  bare.username = bare.password = "";
  const credentials = Buffer.from(decodeURIComponent(`${url.username}:${url.password}`));
  const response = await fetch(bare, {
    headers: url.username ? { authorization: `Basic ${credentials.toString("base64")}` } : {},
    signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`the server answered with status ${response.status}`);
  return (response.body as AsyncIterable<Uint8Array> | null) ?? [];
}

async function readUpToLimit(
  stream: AsyncIterable<Uint8Array> | Uint8Array[],
): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_MEBIBYTES * 1024 * 1024) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
