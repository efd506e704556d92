// Gives GraphiQL to browsers. Its files are at `/graphql?explorer=<name>`, so they pass any proxy
// that passes the API.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { Logger } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import type { Exchange, Handler, Reply } from "../../gateway/http/exchange.js";
import { prefersHtml } from "../../gateway/http/negotiation.js";
import { emptyReply, rejection } from "../../gateway/http/replies.js";
import { ID_PARAMS } from "../../gateway/queries/params.js";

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

export function withExplorer(logger: Logger): (api: Handler) => Handler {
  return (api) => (exchange) => {
    const name = exchange.method === "GET" ? fileWantedBy(exchange) : undefined;
    if (name === undefined) return api(exchange);
    void replyWithFile(name, exchange, logger).then((reply) => exchange.send(reply));
  };
}

function fileWantedBy({ search: text, headers }: Exchange): string | undefined {
  const search = new URLSearchParams(text);
  if (OPERATION_PARAMS.some((name) => search.has(name))) return undefined;

  const name = search.get("explorer");
  if (name !== null && MEDIA_TYPES.has(name)) return name;
  return prefersHtml(headers.accept) ? "index.html" : undefined;
}

async function replyWithFile(name: string, exchange: Exchange, logger: Logger): Promise<Reply> {
  let file: PageFile;
  try {
    file = await readPageFile(name);
  } catch (error) {
    logger.error?.({ err: messageOf(error) }, "[serve] cannot read GraphiQL's files");
    return rejection(500, "GraphiQL is not built. In a checkout, run npm run build");
  }

  const caching = { etag: file.etag, "cache-control": "private, no-cache" };
  if (exchange.headers["if-none-match"] === file.etag) return emptyReply(304, caching);
  const headers = {
    ...caching,
    "content-type": `${MEDIA_TYPES.get(name)}; charset=utf-8`,
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
  };
  return { status: 200, headers, body: file.body };
}

async function readPageFile(name: string): Promise<PageFile> {
  if (!files.has(name)) {
    const body = await readFile(new URL(name, PAGE_FOLDER));
    files.set(name, { body, etag: `"${createHash("sha256").update(body).digest("base64url")}"` });
  }
  return files.get(name)!;
}
