// Whether a request is the one that an entry lists.
import { isDeepStrictEqual } from "node:util";
import { parseJson, stringifyJson } from "../../base/json.js";
import { decodeEscapes } from "../../base/percent-escapes.js";
import { hasFields } from "../../base/values.js";
import { mediaType } from "../../upstream/headers.js";
import { FORM } from "../../upstream/request.js";
import type { Bulk, HttpRequest } from "../../upstream/types.js";
import type { Entry } from "../files/model.js";
import { differencesBetween, type Difference } from "./differences.js";

export interface RequestLine {
  method: string;
  /** Undefined if any will do. */
  origin: string | undefined;
  path: string;
  query: URLSearchParams;
}

/** As a segment of the path or the value of a parameter, it fits any. */
export const ANY = "*";
const NO_ORIGIN = "http://any.invalid";
const BETWEEN_KEYS = /[,| ]/;

export function parseRequestLine(text: string): RequestLine {
  const [, method, target = ""] = /^\s*([a-z]+)\s+((?:\/|https?:\/\/).*?)\s*$/i.exec(text) ?? [];
  const href = target.startsWith("/") ? NO_ORIGIN + target : target;
  if (!method || !URL.canParse(href)) {
    throw new Error("Write a method and a URL, as in GET /orders/2.");
  }
  const url = new URL(href);
  return {
    method: method.toUpperCase(),
    origin: href === target ? url.origin : undefined,
    path: url.pathname,
    query: url.searchParams,
  };
}

/** The path may also be that within `baseUrl`. */
export function fitsLine(line: RequestLine, request: HttpRequest, bulk: Bulk | undefined): boolean {
  const { method, url, basePath = "" } = request;
  if (line.method !== method || (line.origin ?? url.origin) !== url.origin) return false;
  const paths = line.origin ? [line.path] : [line.path, basePath + line.path];
  return (
    paths.some((path) => fitsPath(path, url.pathname)) &&
    fitsQuery(line.query, new URLSearchParams(url.search), bulk)
  );
}

function fitsPath(listed: string, sent: string): boolean {
  const [wanted, found] = [plainPath(listed).split("/"), plainPath(sent).split("/")];
  return wanted.length === found.length && wanted.every((it, at) => it === ANY || it === found[at]);
}

function fitsQuery(
  listed: URLSearchParams,
  sent: URLSearchParams,
  bulk: Bulk | undefined,
): boolean {
  for (const [name, value] of listed) if (value === ANY && sent.has(name)) sent.set(name, ANY);
  return isDeepStrictEqual(pairsOf(listed, bulk), pairsOf(sent, bulk));
}

/** How a request's body and headers differ from those that the entry asks for. */
export function contentDifferences(
  entry: Entry,
  request: HttpRequest,
  bulk: Bulk | undefined,
): Difference[] {
  const differences = Object.entries(entry.requestHeaders ?? {}).flatMap(([name, value]) =>
    differencesBetween(value, request.headers[name.toLowerCase()], ["requestHeaders", name]),
  );
  if (!("requestBody" in entry)) return differences;
  const wanted = sortKeys(asIfSent(entry.requestBody, request), bulk);
  const sent = sortKeys(bodyOf(request), bulk);
  return [...differences, ...differencesBetween(wanted, sent, ["requestBody"])];
}

/** What `bodyOf` would give for this `requestBody`. */
function asIfSent(listed: unknown, request: HttpRequest): unknown {
  if (typeof listed === "string") {
    return typeof bodyOf(request) === "string" ? listed : valueIn(listed, request);
  }
  return mediaType(request.headers) === FORM ? asForm(listed) : parseJson(stringifyJson(listed));
}

export function isBulkKey(parameter: string, bulk: Bulk | undefined): boolean {
  return parameter.replace(/\[\d*\]$/, "") === bulk?.by;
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
  if (!bulk || !hasFields(body)) return body;
  const others = Object.entries(body).filter(([name]) => !isBulkKey(name, bulk));
  const keys = Object.entries(body).flatMap(([name, it]) => (isBulkKey(name, bulk) ? it : []));
  const single = keys.flatMap((key) => (typeof key === "string" ? key.split(BETWEEN_KEYS) : key));
  return { ...Object.fromEntries(others), [bulk.by]: single.sort() };
}

function pairsOf(query: URLSearchParams, bulk: Bulk | undefined): string[] {
  const pairs = [...query].flatMap(([name, value]) => {
    if (!isBulkKey(name, bulk)) return [[name, value]];
    return value.split(BETWEEN_KEYS).map((key) => [bulk!.by, key]);
  });
  return pairs.map((pair) => JSON.stringify(pair)).sort();
}

/** `%40` and `@` are the same, but `%2F` is no slash. */
function plainPath(path: string): string {
  return path.replace(/(%(?!2f|25)[\da-f]{2})+/gi, decodeEscapes);
}
