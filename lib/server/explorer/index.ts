// Gives GraphiQL to browsers. Its files are at `/graphql?explorer=<name>`, so they pass any proxy
// that passes the API.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { messageOf } from "../../base/values.js";
import { prefersHtml } from "../http/negotiation.js";
import { sendEmpty, sendRejection } from "../http/responses.js";
import { isGraphQLPath, pathOf } from "../http/routes.js";
import type { Listener } from "../http/server.js";
import { log } from "../log.js";
import { ID_PARAMS } from "../operations/params.js";

/** The same folder from lib/ and from dist/. */
const PAGE_FOLDER = new URL("../../../dist/explorer/", import.meta.url);

const MEDIA_TYPES = new Map([
  ["index.html", "text/html"],
  ["main.js", "text/javascript"],
  ["main.css", "text/css"],
  ["licenses.txt", "text/plain"],
]);

/** An address with one of these asks for an answer, even in a browser. */
const OPERATION_PARAMS = ["query", "extensions", ...ID_PARAMS];

/** A description in the schema may hold an image from elsewhere, which is then not fetched. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; font-src data:; img-src data:; frame-ancestors 'none'";

interface PageFile {
  body: Buffer;
  etag: string;
}

/** Each is read when a browser first asks for it. */
const files = new Map<string, PageFile>();

export function withExplorer(listener: Listener): Listener {
  return (request, response) => {
    const name = request.method === "GET" ? fileWantedBy(request) : undefined;
    if (name === undefined) return listener(request, response);
    return sendFile(name, request, response);
  };
}

function fileWantedBy(request: IncomingMessage): string | undefined {
  const { url = "", headers } = request;
  const path = pathOf(request);
  if (!isGraphQLPath(path)) return undefined;
  const search = new URLSearchParams(url.slice(path.length));
  if (OPERATION_PARAMS.some((name) => search.has(name))) return undefined;

  const name = search.get("explorer");
  if (name !== null && MEDIA_TYPES.has(name)) return name;
  return prefersHtml(headers.accept) ? "index.html" : undefined;
}

async function sendFile(
  name: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  let file: PageFile;
  try {
    file = await readPageFile(name);
  } catch (error) {
    log.error?.({ err: messageOf(error) }, "[serve] cannot read GraphiQL's files");
    return sendRejection(response, 500, "GraphiQL is not built. In a checkout, run npm run build");
  }

  const caching = { etag: file.etag, "cache-control": "private, no-cache" };
  if (request.headers["if-none-match"] === file.etag) return sendEmpty(response, 304, caching);
  response.writeHead(200, {
    ...caching,
    "content-type": `${MEDIA_TYPES.get(name)}; charset=utf-8`,
    "content-length": file.body.length,
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
  });
  response.end(file.body);
}

async function readPageFile(name: string): Promise<PageFile> {
  if (!files.has(name)) {
    const body = await readFile(new URL(name, PAGE_FOLDER));
    files.set(name, { body, etag: `"${createHash("sha256").update(body).digest("base64url")}"` });
  }
  return files.get(name)!;
}
