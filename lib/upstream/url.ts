import { LRUCache } from "lru-cache";
import { hideAfterHost } from "../base/credentials.js";
import { tryUrl } from "../base/http.js";
import { encodeComponent, scalarText } from "./parameters.js";
import type { RequestUrl } from "./types.js";

export interface Target {
  url: RequestUrl;
  /** The path of `baseUrl`, with no slash at the end. */
  basePath: string;
  /** The header for a `user:password@` that the URL had, which `fetch` would refuse. */
  authorization: string | undefined;
}

/** Segments that a URL parser would leave as they are: none is empty, or starts with a dot. */
const PLAIN_PATH = /^(?:\/[\w~-][\w~.-]*)+$/;
const MAX_PLAIN_LENGTH = 1000;

/** Parsed base URLs, with no slash at the end. False for one that has more than an origin and a path. */
const bases = new LRUCache<string, RequestUrl | false>({ max: 256 });

/** Appends `path` to `baseUrl`, and refuses a result that lies outside the base. */
export function buildUrl(baseUrl: unknown, path: unknown): Target {
  const isPlain =
    typeof path === "string" && path.length < MAX_PLAIN_LENGTH && PLAIN_PATH.test(path);
  const base = isPlain && typeof baseUrl === "string" && baseUrl !== "" && plainBase(baseUrl);
  if (base) {
    const { origin, href, pathname } = base;
    const url = { href: href + path, origin, pathname: pathname + path, search: "" };
    return { url, basePath: pathname, authorization: undefined };
  }
  const { url, basePath } = parseAndJoin(baseUrl, path);
  const authorization = takeBasicCredentials(url);
  return { url: partsOf(url), basePath, authorization };
}

/** `added` is encoded already. */
export function withQuery(url: RequestUrl, added: string): RequestUrl {
  if (added === "") return url;
  const { origin, pathname } = url;
  const search = url.search === "" ? `?${added}` : `${url.search}&${added}`;
  return { href: origin + pathname + search, origin, pathname, search };
}

/** Sets one parameter, and leaves the others exactly as they are written. */
export function withParameter(url: RequestUrl, name: string, value: string): RequestUrl {
  const own = `${encodeComponent(name)}=${encodeComponent(value)}`;
  const pairs = pairsOf(url.search).map((pair) => (nameIn(pair) === name ? own : pair));
  if (!pairs.includes(own)) pairs.push(own);
  return withQuery({ ...url, search: "" }, pairs.join("&"));
}

function pairsOf(search: string): string[] {
  return search === "" ? [] : search.slice(1).split("&");
}

function nameIn(pair: string): string | undefined {
  return [...new URLSearchParams(pair).keys()][0];
}

/** A link that an earlier answer gave is followed, if it leads into the base. */
function linkInside(base: URL, path: string): URL | undefined {
  const link = /^https?:\/\//i.test(path) ? tryUrl(path) : undefined;
  const isInside = `${link?.pathname}/`.startsWith(base.pathname.replace(/\/*$/, "/"));
  if (link?.origin !== base.origin || !isInside) return undefined;
  link.username = base.username;
  link.password = base.password;
  // A key in the base's query is still needed.
  const missing = pairsOf(base.search).filter((pair) => !link.searchParams.has(nameIn(pair) ?? ""));
  appendSearch(link, missing.join("&"));
  return link;
}

/** For a URL in a header. Its text has one character for each byte, and servers do send UTF-8. */
export function escapeHighBytes(text: string): string {
  return text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

export function partsOf({ origin, pathname, search }: URL): RequestUrl {
  return { href: origin + pathname + search, origin, pathname, search };
}

function plainBase(text: string): RequestUrl | false {
  let base = bases.get(text);
  if (base === undefined) {
    const { href, origin, pathname: written } = parseHttpUrl(text, "expects baseUrl");
    const pathname = written.replace(/\/+$/, "");
    base = href === origin + written && { href: origin + pathname, origin, pathname, search: "" };
    bases.set(text, base);
  }
  return base;
}

function parseAndJoin(baseUrl: unknown, pathValue: unknown): { url: URL; basePath: string } {
  const path = scalarText(pathValue ?? "");
  if (baseUrl == null || baseUrl === "") {
    const url = parseHttpUrl(path, "has no baseUrl, so it expects path", { showsPath: true });
    return { url, basePath: "" };
  }

  const url = parseHttpUrl(scalarText(baseUrl), "expects baseUrl");
  const basePath = url.pathname.replace(/\/+$/, "");
  const link = linkInside(url, path);
  if (link) return { url: link, basePath };
  const [pathname, query] = splitQuery(path);
  if (pathname !== "") {
    // The setter cannot change the origin, and it resolves `..` in all its spellings.
    url.pathname = `${basePath}/${pathname.replace(/^\/+/, "")}`;
    if (!url.pathname.startsWith(`${basePath}/`)) {
      throw new Error(`The path ${JSON.stringify(pathname)} leaves the base path`);
    }
  }
  appendSearch(url, query);
  return { url, basePath };
}

function takeBasicCredentials(url: URL): string | undefined {
  if (url.username === "" && url.password === "") return undefined;
  const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  url.username = "";
  url.password = "";
  return `Basic ${btoa(bytes)}`;
}

function appendSearch(url: URL, search: string): void {
  if (search === "") return;
  url.search = url.search === "" ? `?${search}` : `${url.search}&${search}`;
}

function splitQuery(text: string): [beforeQuery: string, query: string] {
  const mark = text.indexOf("?");
  return mark === -1 ? [text, ""] : [text.slice(0, mark), text.slice(mark + 1)];
}

export function isHttp({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

export function parseHttpUrl(text: string, expectation: string, { showsPath = false } = {}): URL {
  const url = tryUrl(text);
  if (url && isHttp(url)) return url;

  const [beforeQuery] = splitQuery(text);
  const withoutCredentials = beforeQuery.slice(beforeQuery.lastIndexOf("@") + 1);
  const shown = showsPath ? withoutCredentials : hideAfterHost(withoutCredentials, "...");
  throw new Error(
    `httpCall ${expectation} to be a URL that starts with http:// or https://, ` +
      `but got ${JSON.stringify(shown)}`,
  );
}
