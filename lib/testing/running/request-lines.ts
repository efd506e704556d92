// Whether a request is the one that an entry lists.
import { isDeepStrictEqual } from "node:util";
import { parseJson, stringifyJson } from "../../base/json.js";
import { hasFields, type Fields } from "../../base/values.js";
import { mediaType } from "../../upstream/headers.js";
import type { Bulk, HttpRequest } from "../../upstream/types.js";
import type { Entry } from "../files/model.js";
import { differencesBetween } from "./differences.js";

export interface RequestLine {
  method: string;
  /** Undefined if any will do. */
  origin: string | undefined;
  path: string;
  query: URLSearchParams;
}

const NO_ORIGIN = "http://any.invalid";
const FORM = "application/x-www-form-urlencoded";

export function parseRequestLine(text: string): RequestLine {
  const [, method, target = ""] = /^\s*([a-z]+)\s+((?:\/|https?:\/\/).*?)\s*$/i.exec(text) ?? [];
  const href = target.startsWith("/") ? NO_ORIGIN + target : target;
  if (!method || !URL.canParse(href))
    throw new Error("Write a method and a URL, as in GET /orders/2.");
  const { origin, pathname, searchParams: query } = new URL(href);
  const path = plainPath(pathname);
  return {
    method: method.toUpperCase(),
    origin: href === target ? origin : undefined,
    path,
    query,
  };
}

/** The path may also be that within `baseUrl`. */
export function fitsLine(line: RequestLine, request: HttpRequest, bulk: Bulk | undefined): boolean {
  const { method, url, basePath = "" } = request;
  if (line.method !== method || (line.origin ?? url.origin) !== url.origin) return false;
  const paths = [line.path, ...(line.origin ? [] : [plainPath(basePath) + line.path])];
  if (!paths.includes(plainPath(url.pathname))) return false;
  return isDeepStrictEqual(
    pairsOf(line.query, bulk),
    pairsOf(new URLSearchParams(url.search), bulk),
  );
}

/** How a request's body and headers differ from those that the entry asks for. */
export function contentDifferences(
  entry: Entry,
  request: HttpRequest,
  bulk: Bulk | undefined,
): string[] {
  const headers = Object.entries(entry.requestHeaders ?? {}).flatMap(([name, value]) =>
    differencesBetween(value, request.headers[name.toLowerCase()], ["requestHeaders", name]),
  );
  const { requestBody } = entry;
  const isForm = mediaType(request.headers) === FORM;
  const [wanted, sent] =
    typeof requestBody === "string" && typeof bodyOf(request) !== "string"
      ? [valueIn(requestBody, request), bodyOf(request)]
      : [isForm ? asForm(requestBody) : parseJson(stringifyJson(requestBody)), bodyOf(request)];
  const body = differencesBetween(sortKeys(wanted, bulk), sortKeys(sent, bulk), ["requestBody"]);
  return [...headers, ...("requestBody" in entry ? body : [])].flatMap(({ lines }) => lines);
}

/** JSON as its value, a form as an object, and anything else as text. */
export function bodyOf(request: HttpRequest): unknown {
  const { body } = request;
  if (body === undefined) return null;
  return valueIn(typeof body === "string" ? body : new TextDecoder().decode(body), request);
}

function valueIn(text: string, { headers }: HttpRequest): unknown {
  if (mediaType(headers) === FORM) {
    const form = new URLSearchParams(text);
    const valuesOf = (name: string): unknown =>
      form.getAll(name).length > 1 ? form.getAll(name) : form.get(name);
    return Object.fromEntries([...form.keys()].map((name) => [name, valuesOf(name)]));
  }
  try {
    return /json$/.test(mediaType(headers)) ? parseJson(text) : text;
  } catch {
    return text;
  }
}

/** A form has only text. */
function asForm(value: unknown): unknown {
  if (!hasFields(value)) return value;
  const asText = (it: unknown): unknown => (Array.isArray(it) ? it.map(String) : String(it));
  return Object.fromEntries(Object.entries(value).map(([name, it]) => [name, asText(it)]));
}

/** The keys of a bulk call come in whatever order they were asked for. */
function sortKeys(body: unknown, bulk: Bulk | undefined): unknown {
  const keys = bulk && hasFields(body) ? (body as Fields)[bulk.by] : undefined;
  return Array.isArray(keys) ? { ...(body as Fields), [bulk!.by]: keys.toSorted() } : body;
}

function pairsOf(query: URLSearchParams, bulk: Bulk | undefined): string[] {
  const pairs = [...query].flatMap(([name, value]) => {
    const isKeys = name.replace(/\[\d*\]$/, "") === bulk?.by;
    return isKeys ? value.split(/[,| ]/).map((key) => [bulk.by, key]) : [[name, value]];
  });
  return pairs.map((pair) => JSON.stringify(pair)).sort();
}

/** `%40` and `@` are the same, but `%2F` is no slash. */
function plainPath(path: string): string {
  const decode = (escapes: string): string => new URLSearchParams(escapes).keys().next().value!;
  return path.replace(/(%(?!2f|25)[\da-f]{2})+/gi, decode);
}
