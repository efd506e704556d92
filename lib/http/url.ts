import type { Fields } from "../base/values.js";
import { encodeParameters, scalarText } from "./parameters.js";

/** Appends `path` to `baseUrl`, and refuses a result that lies outside the base. */
export function buildUrl(baseUrl: unknown, pathValue: unknown): URL {
  const path = scalarText(pathValue ?? "");
  if (baseUrl == null || baseUrl === "") {
    return parseHttpUrl(path, "has no baseUrl, so it expects path");
  }

  const url = parseHttpUrl(scalarText(baseUrl), "expects baseUrl");
  const [pathname, query] = splitQuery(path);
  if (pathname !== "") {
    const basePath = url.pathname.replace(/\/*$/, "/");
    // The setter cannot change the origin, and it resolves `..` in all its spellings.
    url.pathname = basePath + pathname.replace(/^\/+/, "");
    if (!url.pathname.startsWith(basePath)) {
      throw new Error(`The path ${JSON.stringify(pathname)} leaves the base path "${basePath}"`);
    }
  }
  appendSearch(url, query);
  return url;
}

export function appendQuery(url: URL, fields: Fields): void {
  appendSearch(url, encodeParameters(fields));
}

/** Removes `user:password@` from a URL, which `fetch` refuses, and gives its header value. */
export function takeBasicCredentials(url: URL): string | undefined {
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

function parseHttpUrl(text: string, expectation: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;

  const [beforeQuery] = splitQuery(text);
  const withoutCredentials = beforeQuery.slice(beforeQuery.lastIndexOf("@") + 1);
  throw new Error(
    `httpCall ${expectation} to be a URL that starts with http:// or https://, ` +
      `but got ${JSON.stringify(withoutCredentials)}`,
  );
}
