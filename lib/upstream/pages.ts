// `http.pages`: asks for page after page, and answers with all their items as one list.
import { describeType, messageOf } from "../base/values.js";
import { bodyPath, optionalPath, readAt, rowsAt } from "./body-path.js";
import { BodyTooLargeError, describeRequest } from "./errors.js";
import { linksOf } from "./links.js";
import { scalarText } from "./parameters.js";
import { isSuccess } from "./response.js";
import { count, group, text } from "./setting-values.js";
import type {
  CallSettings,
  HttpRequest,
  NextPageRule,
  Paging,
  ParsedResponse,
  RequestUrl,
  SendAndParse,
} from "./types.js";
import { isHttp, partsOf, withParameter } from "./url.js";

const WAYS = ["next", "cursor", "page", "offset"] as const;
export const PAGES_KEYS = ["items", ...WAYS, "param", "hasMore", "limit", "maxPages"] as const;
const DEFAULT_MAX_PAGES = 100;

export function readPaging(value: unknown): Paging {
  const given = value === true || value === "true" ? {} : group("http.pages", PAGES_KEYS, value);
  const [kind, other] = WAYS.filter((way) => given[way] != null);
  if (other) throw new Error(`httpCall got both http.pages.${kind} and http.pages.${other}`);
  if (given.param != null && kind !== "cursor") {
    throw new Error("httpCall got http.pages.param without http.pages.cursor");
  }

  const name = `http.pages.${kind}`;
  let way: NextPageRule = { kind: "link" };
  if (kind === "page" || kind === "offset") way = { kind, parameter: text(name, given[kind]) };
  if (kind === "next") way = { kind, path: bodyPath(name, given.next) };
  if (kind === "cursor") {
    const parameter = text("http.pages.param", given.param);
    way = { kind, path: bodyPath(name, given.cursor), parameter };
  }
  return {
    items: optionalPath("http.pages.items", given.items),
    way,
    hasMore: optionalPath("http.pages.hasMore", given.hasMore),
    limit: given.limit == null ? Infinity : count("http.pages.limit", given.limit),
    maxPages: count("http.pages.maxPages", given.maxPages ?? DEFAULT_MAX_PAGES, 1),
  };
}

export function paging(sendAndParse: SendAndParse): SendAndParse {
  return (request, settings) =>
    settings.paging
      ? fetchAllPages(sendAndParse, request, settings, settings.paging)
      : sendAndParse(request, settings);
}

async function fetchAllPages(
  sendAndParse: SendAndParse,
  first: HttpRequest,
  settings: CallSettings,
  { items: itemsPath, way, hasMore, limit, maxPages }: Paging,
): Promise<ParsedResponse> {
  const items: unknown[] = [];
  const visited = new Set<string>();
  const fail = (problem: string): Error => new Error(`${describeRequest(first)} ${problem}`);
  let url: RequestUrl | undefined = "parameter" in way ? firstPage(first.url, way) : first.url;
  let last: ParsedResponse = { status: 200, headers: {}, body: null, size: 0, url };
  let size = 0;

  while (url && items.length < limit) {
    if (url.origin !== first.url.origin) throw fail("has its next page on another origin");
    if (visited.has(url.href)) throw fail("has a next page that was already visited");
    if (visited.size === maxPages) {
      throw fail(`has more than http.pages.maxPages (${maxPages}) pages`);
    }
    visited.add(url.href);
    if (settings.notes) settings.notes.pages = visited.size;

    const own = { ...settings, maxBytes: settings.maxBytes - size };
    last = await sendAndParse({ ...first, url }, own).catch((error: unknown) => {
      throw error instanceof BodyTooLargeError
        ? new BodyTooLargeError(first, settings.maxBytes)
        : error;
    });
    if (!isSuccess(last)) return last;
    size += last.size;

    const page = rowsAt(last.body, itemsPath, visited.size > 1) ?? [];
    if (!Array.isArray(page)) {
      throw fail(`gave a page that is ${describeType(page)}, not a list. Set http.pages.items`);
    }
    for (const item of page) if (items.length < limit) items.push(item);
    if (items.length === limit) break;

    const more = hasMore && readAt(last.body, hasMore);
    url = more === false ? undefined : nextPage(way, url, last, page.length);
    if (!url && more === true && way.kind !== "page" && way.kind !== "offset") {
      throw fail(`says that it has more at ${hasMore!.label}, but not where`);
    }
  }
  return { ...last, body: items, size };
}

type Counting = Extract<NextPageRule, { parameter: string }>;

function firstPage(url: RequestUrl, way: Counting): RequestUrl {
  if (way.kind === "cursor") return url;
  return withParameter(url, way.parameter, String(counterOf(url, way)));
}

/** The number of the page, or of the items before it. */
function counterOf(url: RequestUrl, { kind, parameter }: Counting): number {
  const given = new URLSearchParams(url.search).get(parameter);
  if (given === null) return kind === "page" ? 1 : 0;
  return count(`"${parameter}", which counts for http.pages.${kind},`, given);
}

/** Undefined after the last page. */
function nextPage(
  way: NextPageRule,
  url: RequestUrl,
  answer: ParsedResponse,
  length: number,
): RequestUrl | undefined {
  if (way.kind === "link" || way.kind === "next") return nextUrl(way, answer);
  if (way.kind === "cursor") {
    const cursor = readAt(answer.body, way.path);
    return isEnd(cursor) ? undefined : withParameter(url, way.parameter, scalarText(cursor));
  }
  if (length === 0) return undefined;
  const step = way.kind === "page" ? 1 : length;
  return withParameter(url, way.parameter, String(counterOf(url, way) + step));
}

function nextUrl(
  way: Exclude<NextPageRule, Counting>,
  answer: ParsedResponse,
): RequestUrl | undefined {
  try {
    const next = way.kind === "link" ? linksOf(answer).next : readAt(answer.body, way.path);
    if (isEnd(next)) return undefined;
    if (typeof next !== "string") throw new Error(`it is ${describeType(next)}`);
    const url = new URL(next, answer.url.href);
    // A blob: URL has the origin of the one inside it, and would pass for ours.
    if (!isHttp(url)) throw new Error("it is no HTTP URL");
    return partsOf(url);
  } catch (cause) {
    const source = way.kind === "link" ? "the Link header" : way.path.label;
    const reason = cause instanceof TypeError ? "it is no URL" : messageOf(cause);
    throw new Error(`Cannot read the next page from ${source}: ${reason}`, { cause });
  }
}

function isEnd(next: unknown): boolean {
  return next === undefined || next === null || next === "" || next === false;
}
