import { createReadStream } from "node:fs";
import { relative, resolve } from "node:path";
import { unescape } from "node:querystring";
import { fileURLToPath, pathToFileURL } from "node:url";
import { tryUrl } from "../../base/http.js";
import type { Source } from "../../base/source.js";
import { messageOf } from "../../base/values.js";
import { isInside } from "../../node/folders.js";
import { cannotRead, decodeText } from "../../node/read-text.js";

const MAX_MEBIBYTES = 64;
const DOWNLOAD_TIMEOUT_MS = 60_000;

export interface LocatedSource extends Source {
  /** Where it was found, after any redirect. What it refers to is relative to this. */
  url: URL;
}

export function locationOf(fileOrUrl: string): URL {
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(fileOrUrl)) return pathToFileURL(resolve(fileOrUrl));
  const url = tryUrl(fileOrUrl);
  // Not quoted, since nothing tells which part of a broken URL is its password.
  if (!url || !isRemote(url)) throw new Error("The description's URL is not a valid HTTP URL");
  url.hash = "";
  return url;
}

/** A URL as it was written, but for its password and query. */
export function withoutSecrets(written: string): string {
  return written.replace(/^([^#/]*\/\/)[^/]*@/, "$1").replace(/^([^#?]*)\?[^#]*/, "$1");
}

export function isRemote({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/** For messages. A URL's password and query may be secrets. */
export function displayName(url: URL): string {
  if (isRemote(url)) return url.origin + url.pathname;
  const path = fileURLToPath(url);
  return isInside(".", path) ? relative(".", path) || "." : path;
}

export async function readSource(url: URL): Promise<LocatedSource> {
  const name = displayName(url);
  let bytes: Buffer | undefined;
  let found = url;
  try {
    const response = isRemote(url) ? await download(url) : undefined;
    if (response?.redirected) found = afterRedirect(url, new URL(response.url));
    const body = response?.body as AsyncIterable<Uint8Array> | null;
    bytes = await readUpToLimit(response ? (body ?? []) : createReadStream(url));
  } catch (cause) {
    if (!isRemote(url)) throw cannotRead(name, cause);
    const reason = messageOf((cause as Error).cause ?? cause);
    throw new Error(`Cannot fetch ${name}: ${reason}`, { cause });
  }
  if (!bytes) throw new Error(`${name} is larger than ${MAX_MEBIBYTES} MiB, the most that is read`);
  return { ...decodeText(bytes, name), url: found };
}

/** The login still holds for the files beside it, if they are on the same server. */
function afterRedirect({ origin, username, password }: URL, found: URL): URL {
  return found.origin === origin ? Object.assign(found, { username, password }) : found;
}

async function download(url: URL): Promise<Response> {
  const bare = new URL(url);
  bare.username = bare.password = "";
  const credentials = Buffer.from(unescape(`${url.username}:${url.password}`));
  const hasLogin = bare.href !== url.href;
  const response = await fetch(bare, {
    headers: hasLogin ? { authorization: `Basic ${credentials.toString("base64")}` } : {},
    signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`the server answered with status ${response.status}`);
  return response;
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
